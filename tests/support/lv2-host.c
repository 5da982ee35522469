#include "tests/support/lv2-host.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <lv2/atom/util.h>
#include <lv2/midi/midi.h>
#include <lv2/patch/patch.h>
#include <lv2/presets/presets.h>
#include <lv2/state/state.h>

#include "base/macros.h"
#include "tests/support/unit.h"

#define PLUGIN "urn:smafd:ma3"

static LilvWorld *world;
static const LilvPlugin *plugin;
static char *uris[256];
static LV2_URID midi_event;

static LV2_URID map_uri(LV2_URID_Map_Handle handle UNUSED, const char *uri)
{
    LV2_URID id = 1;

    while (uris[id] && strcmp(uris[id], uri) != 0)
        assert_true(++id < ARRAY_SIZE(uris));
    if (!uris[id])
        uris[id] = strdup(uri);
    return id;
}

static const char *unmap_uri(LV2_URID_Unmap_Handle handle UNUSED, LV2_URID id)
{
    return uris[id];
}

static LV2_URID_Map map = {NULL, map_uri};
static LV2_URID_Unmap unmap = {NULL, unmap_uri};

void hosts_begin(void)
{
    world = lilv_world_new();
    lilv_world_load_all(world);

    LilvNode *uri = lilv_new_uri(world, PLUGIN);

    plugin = lilv_plugins_get_by_uri(lilv_world_get_all_plugins(world), uri);
    lilv_node_free(uri);
    assert_non_null(plugin);
    midi_event = map_uri(NULL, LV2_MIDI__MidiEvent);
}

void hosts_end(void)
{
    lilv_world_free(world);
    for (size_t i = 0; i < ARRAY_SIZE(uris); i++)
        free(uris[i]);
}

static uint32_t port_of(const char *symbol)
{
    LilvNode *node = lilv_new_string(world, symbol);
    const LilvPort *port = lilv_plugin_get_port_by_symbol(plugin, node);

    lilv_node_free(node);
    assert_non_null(port);
    return lilv_port_get_index(plugin, port);
}

static LV2_Worker_Status keep_job(void *context, uint32_t size, const void *data)
{
    struct host_job *job = context;

    if (job->size || size > sizeof(job->bytes))
        return LV2_WORKER_ERR_NO_SPACE;
    memcpy(job->bytes, data, job->size = size);
    return LV2_WORKER_SUCCESS;
}

static void clear_events(struct host *host)
{
    lv2_atom_forge_set_buffer(&host->forge, host->events, sizeof(host->events));
    lv2_atom_forge_sequence_head(&host->forge, &host->sequence, 0);
}

struct host *host_new(double rate, bool has_worker)
{
    struct host *host = calloc(1, sizeof(*host));

    assert_non_null(host);
    host->schedule = (LV2_Worker_Schedule){&host->job, keep_job};

    const LV2_Feature mapping = {LV2_URID__map, &map},
                      work = {LV2_WORKER__schedule, &host->schedule};
    const LV2_Feature *features[] = {&mapping, has_worker ? &work : NULL, NULL};

    host->instance = lilv_plugin_instantiate(plugin, rate, features);
    assert_non_null(host->instance);
    assert_true(lilv_plugin_get_num_ports(plugin) <= HOST_MOST_PORTS);
    lilv_plugin_get_port_ranges_float(plugin, NULL, NULL, host->controls);
    for (uint32_t i = 0; i < lilv_plugin_get_num_ports(plugin); i++)
        lilv_instance_connect_port(host->instance, i, &host->controls[i]);
    lilv_instance_connect_port(host->instance, port_of("in"), host->events);
    lilv_instance_connect_port(host->instance, port_of("notify"), host->notifications);
    lilv_instance_connect_port(host->instance, port_of("left"), host->left);
    lilv_instance_connect_port(host->instance, port_of("right"), host->right);
    lv2_atom_forge_init(&host->forge, &map);
    clear_events(host);
    lilv_instance_activate(host->instance);
    return host;
}

void host_free(struct host *host)
{
    host_work(host);
    lilv_instance_deactivate(host->instance);
    lilv_instance_free(host->instance);
    free(host);
}

void host_set(struct host *host, const char *symbol, float value)
{
    host->controls[port_of(symbol)] = value;
}

float host_get(const struct host *host, const char *symbol)
{
    return host->controls[port_of(symbol)];
}

void host_send(struct host *host, uint32_t frame, const void *message, size_t size)
{
    lv2_atom_forge_frame_time(&host->forge, frame);
    lv2_atom_forge_atom(&host->forge, (uint32_t)size, midi_event);
    assert_true(lv2_atom_forge_write(&host->forge, message, (uint32_t)size));
}

void host_choose_bank(struct host *host, const char *path)
{
    LV2_Atom_Forge_Frame object;

    lv2_atom_forge_frame_time(&host->forge, 0);
    lv2_atom_forge_object(&host->forge, &object, 0, map_uri(NULL, LV2_PATCH__Set));
    lv2_atom_forge_key(&host->forge, map_uri(NULL, LV2_PATCH__property));
    lv2_atom_forge_urid(&host->forge, map_uri(NULL, PLUGIN "#bank"));
    lv2_atom_forge_key(&host->forge, map_uri(NULL, LV2_PATCH__value));
    lv2_atom_forge_path(&host->forge, path, (uint32_t)strlen(path));
    lv2_atom_forge_pop(&host->forge, &object);
}

static const LV2_Worker_Interface *worker_of(const struct host *host)
{
    return lilv_instance_get_extension_data(host->instance, LV2_WORKER__interface);
}

void host_run(struct host *host, float *samples, uint32_t frames)
{
    const LV2_Atom room = {sizeof(host->notifications) - sizeof(room), host->forge.Chunk};

    memcpy(host->notifications, &room, sizeof(room));
    lilv_instance_run(host->instance, frames);
    if (host->response.size)
        worker_of(host)->work_response(lilv_instance_get_handle(host->instance),
                                       host->response.size, host->response.bytes);
    host->response.size = 0;
    clear_events(host);
    for (size_t i = 0; i < frames; i++) {
        samples[2 * i] = host->left[i];
        samples[2 * i + 1] = host->right[i];
    }
}

void host_work(struct host *host)
{
    if (host->job.size)
        worker_of(host)->work(lilv_instance_get_handle(host->instance), keep_job, &host->response,
                              host->job.size, host->job.bytes);
    host->job.size = 0;
}

const char *host_reported_bank(const struct host *host)
{
    const LV2_Atom *value = NULL;

    LV2_ATOM_SEQUENCE_FOREACH((const LV2_Atom_Sequence *)host->notifications, event)
    lv2_atom_object_get((const LV2_Atom_Object *)&event->body, map_uri(NULL, LV2_PATCH__value),
                        &value, 0);
    return value ? (const char *)(value + 1) : NULL;
}

static const void *get_control(const char *symbol, void *context, uint32_t *size, uint32_t *type)
{
    struct host *host = context;

    *size = sizeof(float);
    *type = host->forge.Float;
    return &host->controls[port_of(symbol)];
}

static void set_control(const char *symbol, void *context, const void *value, uint32_t size UNUSED,
                        uint32_t type)
{
    struct host *host = context;

    assert_int_equal(type, host->forge.Float);
    host_set(host, symbol, *(const float *)value);
}

void host_save(struct host *host, const char *folder)
{
    LilvState *state = lilv_state_new_from_instance(plugin, host->instance, &map, NULL, NULL, NULL,
                                                    folder, get_control, host,
                                                    LV2_STATE_IS_POD | LV2_STATE_IS_PORTABLE, NULL);

    assert_non_null(state);
    assert_int_equal(lilv_state_save(world, &map, &unmap, state, NULL, folder, "state.ttl"), 0);
    lilv_state_free(state);
}

static void restore(struct host *host, LilvState *state)
{
    assert_non_null(state);
    lilv_state_restore(state, host->instance, set_control, host, 0, NULL);
    lilv_state_free(state);
}

void host_load(struct host *host, const char *folder)
{
    char path[PATH_MAX];

    snprintf(path, sizeof(path), "%s/state.ttl", folder);
    restore(host, lilv_state_new_from_file(world, &map, NULL, path));
}

void host_choose_preset(struct host *host, unsigned number)
{
    LilvNode *class = lilv_new_uri(world, LV2_PRESETS__Preset);
    LilvNode *label = lilv_new_uri(world, LILV_NS_RDFS "label");
    LilvNodes *presets = lilv_plugin_get_related(plugin, class);
    unsigned found = 0;

    LILV_FOREACH(nodes, i, presets)
    {
        const LilvNode *preset = lilv_nodes_get(presets, i);
        LilvNode *name = lilv_world_get(world, preset, label, NULL);

        if (strtoul(lilv_node_as_string(name), NULL, 10) == number && ++found) {
            lilv_world_load_resource(world, preset);
            restore(host, lilv_state_new_from_world(world, &map, preset));
        }
        lilv_node_free(name);
    }
    assert_int_equal(found, 1);
    lilv_nodes_free(presets);
    lilv_node_free(label);
    lilv_node_free(class);
}
