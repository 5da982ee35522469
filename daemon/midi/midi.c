#include "daemon/midi/midi.h"

#include <sys/eventfd.h>

#include "daemon/base/log.h"
#include "daemon/base/realtime.h"
#include "daemon/midi/device-watch.h"
#include "daemon/midi/echo.h"
#include "daemon/midi/input.h"
#include "daemon/midi/port.h"
#include "daemon/midi/timing.h"

struct midi {
    struct core *core;
    struct observer observer;
    bool told_of_failure;
    struct device_watch watch; /* while the sequencer cannot be opened */

    /* These stay once they are made, since the audio thread may still be playing. */
    struct live *live;
    struct config *live_config; /* the one that its synthesiser was built from */

    /* These come and go with the sequencer client. */
    snd_seq_t *seq;
    struct autoconnect autoconnect;
    struct midi_input *input;
    struct realtime realtime;
    sd_event_source *news;
    struct echo echo;
};

static unsigned fm_voices(const struct config *config)
{
    return config->midi.voices == MIDI_VOICES_32 ? 32 : 16;
}

/* A bank's file may have changed under the same name. */
static bool sounds_the_same(const struct config *a, const struct config *b)
{
    return a->midi.voices == b->midi.voices && a->midi.chip == b->midi.chip && !a->bank_path &&
           !b->bank_path;
}

/* A new synthesiser has lost the programs and voices that were sent, so the old stays if it can. */
static int update_synth(struct midi *midi)
{
    struct config *config = midi->core->config;
    struct live_config synth = {
        .model = config->midi.chip == MIDI_CHIP_MA5 ? 5 : 3,
        .fm_voices = fm_voices(config),
        .bank = config->bank,
    };

    if (midi->live && sounds_the_same(midi->live_config, config))
        return 0;
    if (midi->live ? live_rebuild(midi->live, &synth) < 0 : !(midi->live = live_new(&synth)))
        return -ENOMEM;
    config_unref(midi->live_config);
    midi->live_config = config_ref(config);
    return 0;
}

static void catch_up(struct midi *midi)
{
    struct core *core = midi->core;
    uint64_t queue_ns = (uint64_t)core->config->midi.latency_ms * NS_PER_MS - TIMING_MARGIN_NS;

    if (midi->live && live_is_awake(midi->live))
        output_control_start_live(&core->output, live_source(midi->live),
                                  (unsigned)(queue_ns / NS_PER_US));

    if (midi->seq)
        echo_update_listeners(&midi->echo, core->playbacks);
    audio_report_all_events(core->audio, midi->echo.listeners.count > 0);
}

static int on_news(sd_event_source *source UNUSED, int fd, uint32_t events UNUSED, void *context)
{
    eventfd_t count;

    eventfd_read(fd, &count);
    catch_up(context);
    return 0;
}

static void close_client(struct midi *midi)
{
    if (!midi->seq)
        return;
    echo_stop(&midi->echo);
    outlet_close(&midi->echo.outlet);
    sd_event_source_disable_unref(midi->news);
    realtime_close(&midi->realtime);
    midi_input_free(midi->input);
    autoconnect_close(&midi->autoconnect);
    snd_seq_close(midi->seq);
    *midi = (struct midi){.core = midi->core,
                          .observer = midi->observer,
                          .told_of_failure = midi->told_of_failure,
                          .watch = midi->watch,
                          .live = midi->live,
                          .live_config = midi->live_config};
}

static int open_client(struct midi *midi)
{
    sd_event *loop = midi->core->loop;
    int result = ports_open(&midi->seq, fm_voices(midi->core->config));

    midi->autoconnect = (struct autoconnect){.seq = midi->seq, .lock = PTHREAD_MUTEX_INITIALIZER};
    if (result >= 0)
        result = update_synth(midi);
    if (result >= 0)
        result = outlet_init(&midi->echo.outlet, midi->seq, loop);
    if (result >= 0)
        result = midi_input_new(&midi->input, midi->seq, midi->live, &midi->autoconnect);
    if (result >= 0)
        result = sd_event_add_io(loop, &midi->news, midi_input_news_fd(midi->input), EPOLLIN,
                                 on_news, midi);
    if (result >= 0)
        result = sd_event_source_set_priority(midi->news, SD_EVENT_PRIORITY_IMPORTANT);
    if (result < 0)
        close_client(midi);
    return result;
}

static void try_to_open(struct midi *midi)
{
    int result = open_client(midi);

    /* The device may come between the first try and the start of the watch. */
    if (result < 0 && !midi->watch.devices) {
        int watching = device_watch_start(&midi->watch, midi->core->loop);
        if (watching < 0)
            log_warning("cannot watch for the ALSA sequencer: %s", strerror(-watching));
        result = open_client(midi);
    }
    if (result < 0 && !midi->told_of_failure)
        log_info("no MIDI port: cannot open the ALSA sequencer: %s", snd_strerror(result));
    midi->told_of_failure = result < 0;
}

static void apply_config(struct midi *midi)
{
    const struct config *config = midi->core->config;
    const struct text_list *patterns = &config->midi.connect;
    int priority = config->realtime_priority;

    /* Below the audio thread, which has the nearer deadline. */
    realtime_request(&midi->realtime, midi->core->loop, midi_input_thread_id(midi->input),
                     priority > 1 ? priority - 1 : priority);
    midi_input_set_idle_time(midi->input, (uint64_t)config->midi.idle_ms * NS_PER_MS);
    midi->echo.flags = config->midi.output == MIDI_OUTPUT_VOICES ? SMAF_ECHO_PATCHES : 0;
    if (autoconnect_set_patterns(&midi->autoconnect, patterns->items, patterns->count) < 0)
        log_warning("cannot take the new connect patterns: out of memory");
}

static void configure(void *context)
{
    struct midi *midi = context;

    if (!midi->core->config->midi.enabled)
        close_client(midi);
    else if (!midi->seq)
        try_to_open(midi);
    else if (update_synth(midi) < 0)
        log_warning("cannot change the live synthesiser: out of memory");
    if (midi->seq || !midi->core->config->midi.enabled)
        device_watch_stop(&midi->watch);
    if (midi->seq)
        apply_config(midi);
    catch_up(midi);
}

static void keep_realtime(void *context)
{
    struct midi *midi = context;
    realtime_renew(&midi->realtime, midi->core->loop);
}

static void describe(void *context, struct status *status)
{
    const struct midi *midi = context;

    if (!midi->seq) {
        status_word(status, "midi", midi->core->config->midi.enabled ? "unavailable" : "off");
        return;
    }
    struct live_meters meters = live_read_meters(midi->live);
    status_word(status, "midi", live_is_awake(midi->live) ? "active" : "idle");
    status_number(status, "midi_client", snd_seq_client_id(midi->seq));
    status_number(status, "midi_senders", port_connections(midi->seq, PORT_SYNTH));
    status_number(status, "midi_latency_us", meters.latency_us);
    status_number(status, "midi_voices", meters.voices);
    status_number(status, "midi_overflows", midi_input_overflows(midi->input));
}

static void panic(void *context)
{
    struct midi *midi = context;

    if (midi->input)
        midi_input_panic(midi->input);
}

static void heard(void *context, const struct playback *playback, const struct notice *notice)
{
    echo_heard(&((struct midi *)context)->echo, playback, notice);
}

struct midi *midi_new(struct core *core)
{
    struct midi *midi = calloc(1, sizeof(*midi));
    if (!midi)
        return NULL;

    midi->core = core;
    midi->watch = (struct device_watch){.changed = configure, .context = midi};
    midi->observer = (struct observer){
        .context = midi,
        .configured = configure,
        .changed = keep_realtime,
        .audio_alive = keep_realtime,
        .heard = heard,
        .panic = panic,
        .describe = describe,
    };
    observers_add(&core->observers, &midi->observer);
    configure(midi);
    return midi;
}

void midi_free(struct midi *midi)
{
    if (!midi)
        return;
    observers_remove(&midi->core->observers, &midi->observer);
    device_watch_stop(&midi->watch);
    close_client(midi);
    live_free(midi->live);
    config_unref(midi->live_config);
    free(midi);
}

/* Another synthesiser would hold the notes for ever. */
void midi_abort(struct midi *midi)
{
    if (midi)
        echo_stop(&midi->echo);
}
