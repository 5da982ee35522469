/* The LV2 instrument: a live synthesiser between a host's ports. */
#include "plugins/lv2/plugin.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include <lv2/atom/util.h>
#include <lv2/core/lv2_util.h>
#include <lv2/midi/midi.h>
#include <lv2/patch/patch.h>

#include "base/macros.h"

#define BLOCK_FRAMES 256

static struct urids map_urids(LV2_URID_Map *map)
{
    return (struct urids){
        .midi_event = map->map(map->handle, LV2_MIDI__MidiEvent),
        .state_changed = map->map(map->handle, LV2_STATE__StateChanged),
        .patch_get = map->map(map->handle, LV2_PATCH__Get),
        .patch_set = map->map(map->handle, LV2_PATCH__Set),
        .patch_property = map->map(map->handle, LV2_PATCH__property),
        .patch_value = map->map(map->handle, LV2_PATCH__value),
        .bank = map->map(map->handle, BANK_URI),
        .program = map->map(map->handle, PROGRAM_URI),
        .synth_state = map->map(map->handle, PLUGIN_URI "#synth"),
        .knob_positions = map->map(map->handle, PLUGIN_URI "#knobs"),
        .bank_bytes = map->map(map->handle, PLUGIN_URI "#bankBytes"),
    };
}

static LV2_Handle instantiate(const LV2_Descriptor *descriptor UNUSED, double rate,
                              const char *bundle UNUSED, const LV2_Feature *const *features)
{
    LV2_URID_Map *map = lv2_features_data(features, LV2_URID__map);
    LV2_Log_Logger logger;

    lv2_log_logger_init(&logger, map, lv2_features_data(features, LV2_LOG__log));
    if (!map || !(rate >= SMAF_MIN_RATE && rate <= SMAF_MAX_RATE)) {
        lv2_log_error(&logger, "MA-3: it needs a URID map, and a rate from %d to %d Hz\n",
                      SMAF_MIN_RATE, SMAF_MAX_RATE);
        return NULL;
    }

    struct plugin *plugin = calloc(1, sizeof(*plugin));

    if (!plugin || smaf_synth_new(&plugin->synth, (unsigned)lround(rate)) < 0) {
        lv2_log_error(&logger, "MA-3: out of memory\n");
        free(plugin);
        return NULL;
    }
    plugin->logger = logger;
    plugin->urids = map_urids(map);
    plugin->worker = lv2_features_data(features, LV2_WORKER__schedule);
    plugin->snapshot.synth = plugin->synth;
    plugin->snapshot.panel = &plugin->panel;
    pthread_mutex_init(&plugin->bank_lock, NULL);
    lv2_atom_forge_init(&plugin->forge, map);
    panel_init(&plugin->panel);
    return plugin;
}

static void cleanup(LV2_Handle instance)
{
    struct plugin *plugin = instance;

    smaf_synth_free(plugin->synth);
    loaded_bank_free(plugin->bank);
    pthread_mutex_destroy(&plugin->bank_lock);
    free(plugin);
}

static void connect_port(LV2_Handle instance, uint32_t port, void *data)
{
    struct plugin *plugin = instance;

    if (port == PORT_EVENTS_IN)
        plugin->events_in = data;
    else if (port == PORT_EVENTS_OUT)
        plugin->events_out = data;
    else if (port == PORT_LEFT || port == PORT_RIGHT)
        plugin->outputs[port - PORT_LEFT] = data;
    else if (port == PORT_LATENCY)
        plugin->latency = data;
    else if (port < ARRAY_SIZE(plugin->panel.ports))
        plugin->panel.ports[port] = data;
}

/* Ends the notes. Programs and patches stay, since a host restores them before it activates. */
static void deactivate(LV2_Handle instance)
{
    struct plugin *plugin = instance;
    float unheard[BLOCK_FRAMES * 2];

    plugin->snapshot.is_running = false;
    plugin->panel.gain_db = NAN;
    smaf_synth_silence(plugin->synth);
    while (smaf_synth_voices(plugin->synth) > 0)
        smaf_synth_render(plugin->synth, unheard, BLOCK_FRAMES);
    for (unsigned done = 0; done < 2 * smaf_synth_latency(plugin->synth); done += BLOCK_FRAMES)
        smaf_synth_render(plugin->synth, unheard, BLOCK_FRAMES);
}

/* The knobs act after a program change on the block's first frame, and before its notes. */
static bool comes_after_knobs(const LV2_Atom_Event *event)
{
    const uint8_t *message = (const uint8_t *)(event + 1);

    return event->time.frames > 0 ||
           (event->body.size > 0 && lv2_midi_message_type(message) == LV2_MIDI_MSG_NOTE_ON);
}

static void take_events(struct plugin *plugin, uint32_t frames)
{
    bool knobs_are_applied = false;

    LV2_ATOM_SEQUENCE_FOREACH(plugin->events_in, event)
    {
        if (lv2_atom_forge_is_object_type(&plugin->forge, event->body.type))
            banks_take_message(plugin, (const LV2_Atom_Object *)&event->body);
        if (event->body.type != plugin->urids.midi_event)
            continue;
        if (!knobs_are_applied && comes_after_knobs(event)) {
            panel_apply_knobs(&plugin->panel, plugin->synth);
            knobs_are_applied = true;
        }
        smaf_synth_send(plugin->synth, (size_t)CLAMP(event->time.frames, 0, frames), event + 1,
                        event->body.size, NULL);
    }
    if (!knobs_are_applied)
        panel_apply_knobs(&plugin->panel, plugin->synth);
}

static void render(const struct plugin *plugin, uint32_t frames)
{
    float block[BLOCK_FRAMES][2];

    for (size_t done = 0; done < frames; done += BLOCK_FRAMES) {
        size_t count = MIN(frames - done, BLOCK_FRAMES);

        smaf_synth_render(plugin->synth, block[0], count);
        for (size_t i = 0; i < count; i++) {
            plugin->outputs[0][done + i] = block[i][0];
            plugin->outputs[1][done + i] = block[i][1];
        }
    }
}

static void run(LV2_Handle instance, uint32_t frames)
{
    struct plugin *plugin = instance;

    if (snapshot_begin_block(&plugin->snapshot)) {
        /* A note's end may have been among them. */
        if (plugin->missed_events)
            smaf_synth_silence(plugin->synth);
        plugin->missed_events = false;
        panel_apply_settings(&plugin->panel, plugin->synth);
        take_events(plugin, frames);
        render(plugin, frames);
        snapshot_end_block(&plugin->snapshot);
    } else {
        plugin->missed_events |= plugin->events_in->atom.size > sizeof(LV2_Atom_Sequence_Body);
        memset(plugin->outputs[0], 0, frames * sizeof(float));
        memset(plugin->outputs[1], 0, frames * sizeof(float));
    }
    if (plugin->latency)
        *plugin->latency = (float)smaf_synth_latency(plugin->synth);
    banks_report(plugin);
}

static const void *extension_data(const char *uri)
{
    if (strcmp(uri, LV2_STATE__interface) == 0)
        return &state_interface;
    return strcmp(uri, LV2_WORKER__interface) == 0 ? &banks_worker : NULL;
}

LV2_SYMBOL_EXPORT const LV2_Descriptor *lv2_descriptor(uint32_t index)
{
    static const LV2_Descriptor descriptor = {
        .URI = PLUGIN_URI,
        .instantiate = instantiate,
        .connect_port = connect_port,
        .run = run,
        .deactivate = deactivate,
        .cleanup = cleanup,
        .extension_data = extension_data,
    };

    return index == 0 ? &descriptor : NULL;
}
