/* What a session keeps beside the ports: the synthesiser's state, the knobs and the bank. */
#include <stdlib.h>
#include <string.h>

#include <lv2/core/lv2_util.h>

#include "base/macros.h"
#include "plugins/lv2/plugin.h"

#define PORTABLE (LV2_STATE_IS_POD | LV2_STATE_IS_PORTABLE)

/* The host's function and its handle, for one save or restore. */
struct host_state {
    LV2_State_Store_Function store;
    LV2_State_Retrieve_Function retrieve;
    LV2_State_Handle handle;
    const LV2_Feature *const *features;
};

static void free_mapped_path(const struct host_state *host, char *path)
{
    const LV2_State_Free_Path *freer = lv2_features_data(host->features, LV2_STATE__freePath);

    if (freer && path)
        freer->free_path(freer->handle, path);
    else
        free(path);
}

static LV2_State_Status save_bank(struct plugin *plugin, const struct host_state *host,
                                  const struct loaded_bank *bank)
{
    const LV2_State_Map_Path *map = lv2_features_data(host->features, LV2_STATE__mapPath);
    char *mapped = map && *bank->path ? map->abstract_path(map->handle, bank->path) : NULL;
    const char *path = mapped ? mapped : bank->path;

    /* The path only names the bank in the host's panel, so a host may refuse it. */
    if (*path)
        host->store(host->handle, plugin->urids.bank, path, strlen(path) + 1, plugin->forge.Path,
                    PORTABLE);
    free_mapped_path(host, mapped);
    return host->store(host->handle, plugin->urids.bank_bytes, bank->bytes.data, bank->bytes.size,
                       plugin->forge.Chunk, PORTABLE);
}

static LV2_State_Status save(LV2_Handle instance, LV2_State_Store_Function store,
                             LV2_State_Handle handle, uint32_t flags UNUSED,
                             const LV2_Feature *const *features)
{
    struct plugin *plugin = instance;
    struct snapshot *snapshot = &plugin->snapshot;
    struct host_state host = {.store = store, .handle = handle, .features = features};
    LV2_State_Status status = LV2_STATE_ERR_NO_SPACE;

    pthread_mutex_lock(&plugin->bank_lock);
    if (snapshot_take(snapshot))
        status = store(handle, plugin->urids.synth_state, snapshot->state.data,
                       snapshot->state.size, plugin->forge.Chunk, PORTABLE);
    buffer_free(&snapshot->state);
    if (status == LV2_STATE_SUCCESS)
        status = store(handle, plugin->urids.knob_positions, snapshot->positions, KNOBS,
                       plugin->forge.Chunk, PORTABLE);

    const struct loaded_bank *bank = plugin->bank;

    if (status == LV2_STATE_SUCCESS && bank)
        status = save_bank(plugin, &host, bank);
    pthread_mutex_unlock(&plugin->bank_lock);
    return status;
}

/* NULL unless the state has the key, with that type. */
static const void *find(const struct host_state *host, LV2_URID key, LV2_URID type, size_t *size)
{
    uint32_t found_type = 0, flags;
    const void *value = host->retrieve(host->handle, key, size, &found_type, &flags);

    return found_type == type ? value : NULL;
}

/* `is_whole`: a state with no bank asks for the built-in one. */
static LV2_State_Status restore_bank(struct plugin *plugin, const struct host_state *host,
                                     bool is_whole)
{
    const LV2_State_Map_Path *map = lv2_features_data(host->features, LV2_STATE__mapPath);
    size_t path_size = 0, size = 0;
    const char *path = find(host, plugin->urids.bank, plugin->forge.Path, &path_size);
    const void *bytes = find(host, plugin->urids.bank_bytes, plugin->forge.Chunk, &size);

    if (!path || !memchr(path, '\0', path_size))
        path = "";
    if (!*path && !bytes) {
        if (is_whole)
            banks_free(plugin, banks_swap(plugin, NULL));
        return LV2_STATE_SUCCESS;
    }

    char *mapped = map && *path ? map->absolute_path(map->handle, path) : NULL;
    struct loaded_bank *bank = banks_load(plugin, mapped ? mapped : path, bytes, size);

    free_mapped_path(host, mapped);
    if (!bank)
        return LV2_STATE_ERR_UNKNOWN;
    banks_free(plugin, banks_swap(plugin, bank));
    return LV2_STATE_SUCCESS;
}

static void restore_panel(struct plugin *plugin, const struct host_state *host)
{
    struct panel *panel = &plugin->panel;
    size_t size = 0;
    const void *positions = find(host, plugin->urids.knob_positions, plugin->forge.Chunk, &size);

    panel->was_restored = positions && size == KNOBS;
    if (panel->was_restored)
        memcpy(panel->restored, positions, KNOBS);

    const int32_t *program = find(host, plugin->urids.program, plugin->forge.Int, &size);

    panel->preset = program && size == sizeof(*program) && *program < PROGRAMS ? *program : -1;
}

/* A preset holds only a program, and leaves the rest as it is. */
static LV2_State_Status restore(LV2_Handle instance, LV2_State_Retrieve_Function retrieve,
                                LV2_State_Handle handle, uint32_t flags UNUSED,
                                const LV2_Feature *const *features)
{
    struct plugin *plugin = instance;
    struct host_state host = {.retrieve = retrieve, .handle = handle, .features = features};
    struct smaf_error error;
    size_t size = 0;
    const void *state = find(&host, plugin->urids.synth_state, plugin->forge.Chunk, &size);

    if (state && smaf_synth_restore(plugin->synth, state, size, &error) < 0) {
        lv2_log_error(&plugin->logger, "MA-3: cannot restore the state: %s\n", error.message);
        return LV2_STATE_ERR_UNKNOWN;
    }
    restore_panel(plugin, &host);
    return restore_bank(plugin, &host, state != NULL);
}

const LV2_State_Interface state_interface = {save, restore};
