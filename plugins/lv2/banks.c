/* The bank parameter: the host names a file, its worker loads it, and the audio thread swaps it in.
 */
#include <string.h>

#include <lv2/atom/util.h>

#include "base/macros.h"
#include "plugins/lv2/plugin.h"

/* What the worker is asked to do: a path atom to load, or this, whose type is 0. */
struct free_request {
    LV2_Atom atom;
    struct loaded_bank *bank;
};

struct loaded_bank *banks_load(struct plugin *plugin, const char *path, const void *bytes,
                               size_t size)
{
    struct smaf_error error;
    struct loaded_bank *file = loaded_bank_new(path, bytes, size, &error);
    const char *warning;

    if (!file)
        lv2_log_error(&plugin->logger, "MA-3: cannot load the bank %s: %s\n", path, error.message);
    for (size_t i = 0; file && (warning = smaf_bank_warning(file->bank, i)); i++)
        lv2_log_warning(&plugin->logger, "MA-3: %s: %s\n", path, warning);
    return file;
}

struct loaded_bank *banks_swap(struct plugin *plugin, struct loaded_bank *bank)
{
    smaf_synth_set_bank(plugin->synth, bank ? bank->bank : NULL);
    plugin->must_report_bank = true;
    return atomic_exchange(&plugin->bank, bank);
}

void banks_free(struct plugin *plugin, struct loaded_bank *bank)
{
    pthread_mutex_lock(&plugin->bank_lock);
    loaded_bank_free(bank);
    pthread_mutex_unlock(&plugin->bank_lock);
}

static bool is_path(const struct plugin *plugin, const LV2_Atom *atom)
{
    return atom && atom->type == plugin->forge.Path &&
           (atom->size == 0 || memchr(atom + 1, '\0', atom->size));
}

void banks_take_message(struct plugin *plugin, const LV2_Atom_Object *message)
{
    const struct urids *urids = &plugin->urids;
    const LV2_Atom *property = NULL, *value = NULL;

    lv2_atom_object_get(message, urids->patch_property, &property, urids->patch_value, &value, 0);

    bool names_bank = property && property->type == plugin->forge.URID &&
                      ((const LV2_Atom_URID *)property)->body == urids->bank;

    if (message->body.otype == urids->patch_get && (names_bank || !property))
        plugin->must_report_bank = true;
    if (message->body.otype != urids->patch_set || !names_bank || !is_path(plugin, value))
        return;
    /* If it cannot be loaded, the host is told that the old one stays. */
    if (!plugin->worker ||
        plugin->worker->schedule_work(plugin->worker->handle, lv2_atom_total_size(value), value) !=
            LV2_WORKER_SUCCESS)
        plugin->must_report_bank = true;
}

/* False if the port has no room for it. */
static bool forge_bank(struct plugin *plugin)
{
    const struct loaded_bank *bank = plugin->bank;
    const char *path = bank ? bank->path : "";
    LV2_Atom_Forge *forge = &plugin->forge;
    LV2_Atom_Forge_Frame object;
    const size_t most_overhead = 128;

    if (forge->size - forge->offset < strlen(path) + most_overhead)
        return false;
    lv2_atom_forge_frame_time(forge, 0);
    lv2_atom_forge_object(forge, &object, 0, plugin->urids.patch_set);
    lv2_atom_forge_key(forge, plugin->urids.patch_property);
    lv2_atom_forge_urid(forge, plugin->urids.bank);
    lv2_atom_forge_key(forge, plugin->urids.patch_value);
    lv2_atom_forge_path(forge, path, (uint32_t)strlen(path));
    lv2_atom_forge_pop(forge, &object);
    if (plugin->has_changed) {
        lv2_atom_forge_frame_time(forge, 0);
        lv2_atom_forge_object(forge, &object, 0, plugin->urids.state_changed);
        lv2_atom_forge_pop(forge, &object);
    }
    return true;
}

void banks_report(struct plugin *plugin)
{
    LV2_Atom_Forge_Frame sequence;

    if (!plugin->events_out)
        return;
    lv2_atom_forge_set_buffer(&plugin->forge, (uint8_t *)plugin->events_out,
                              plugin->events_out->atom.size);
    if (!lv2_atom_forge_sequence_head(&plugin->forge, &sequence, 0))
        return;
    if (plugin->must_report_bank && forge_bank(plugin))
        plugin->must_report_bank = plugin->has_changed = false;
    lv2_atom_forge_pop(&plugin->forge, &sequence);
}

/* What the worker answers. */
struct load_result {
    struct loaded_bank *bank; /* NULL for the built-in one, which an empty path asks for */
    bool failed;
};

static LV2_Worker_Status work(LV2_Handle instance, LV2_Worker_Respond_Function respond,
                              LV2_Worker_Respond_Handle handle, uint32_t size, const void *data)
{
    struct free_request request = {0};
    struct load_result result = {0};
    const char *path = (const char *)data + sizeof(LV2_Atom);

    /* The host's copy need not be aligned. */
    memcpy(&request, data, MIN(size, sizeof(request)));
    if (request.atom.type == 0) {
        banks_free(instance, request.bank);
        return LV2_WORKER_SUCCESS;
    }
    if (request.atom.size > 0 && *path) {
        result.bank = banks_load(instance, path, NULL, 0);
        result.failed = !result.bank;
    }

    LV2_Worker_Status status = respond(handle, sizeof(result), &result);

    if (status != LV2_WORKER_SUCCESS)
        loaded_bank_free(result.bank);
    return status;
}

static LV2_Worker_Status take_result(LV2_Handle instance, uint32_t size UNUSED, const void *data)
{
    struct plugin *plugin = instance;
    struct free_request request = {0};
    struct load_result result;

    memcpy(&result, data, sizeof(result));
    plugin->must_report_bank = true;
    if (result.failed)
        return LV2_WORKER_SUCCESS;
    plugin->has_changed = true;
    request.bank = banks_swap(plugin, result.bank);
    if (!request.bank)
        return LV2_WORKER_SUCCESS;
    return plugin->worker->schedule_work(plugin->worker->handle, sizeof(request), &request);
}

const LV2_Worker_Interface banks_worker = {work, take_result, NULL};
