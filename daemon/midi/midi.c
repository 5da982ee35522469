#include "daemon/midi/midi.h"

#include <sys/eventfd.h>

#include "daemon/base/log.h"
#include "daemon/base/realtime.h"
#include "daemon/core/core.h"
#include "daemon/midi/echo.h"
#include "daemon/midi/input.h"
#include "daemon/midi/port.h"
#include "daemon/midi/timing.h"

struct midi {
    struct daemon *daemon;
    bool told_of_failure;

    /* These stay once they are made, since the audio thread may still be playing. */
    struct live *live;
    struct settings *live_settings; /* those that its synthesiser was built from */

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
    return a->midi.voices == b->midi.voices && a->midi.chip == b->midi.chip && !a->bank && !b->bank;
}

/* A new synthesiser has lost the programs and voices that were sent, so the old stays if it can. */
static int update_synth(struct midi *midi)
{
    struct settings *settings = midi->daemon->settings;
    struct synth_config synth = {
        .chip = settings->config->midi.chip == MIDI_CHIP_MA5 ? CHIP_MA5 : CHIP_MA3,
        .fm_voices = fm_voices(settings->config),
        .bank = settings->bank,
    };

    if (midi->live && sounds_the_same(midi->live_settings->config, settings->config))
        return 0;
    if (midi->live ? live_rebuild(midi->live, &synth) < 0 : !(midi->live = live_new(&synth)))
        return -ENOMEM;
    settings_unref(midi->live_settings);
    midi->live_settings = settings_ref(settings);
    return 0;
}

static void catch_up(struct midi *midi)
{
    struct daemon *daemon = midi->daemon;
    uint64_t queue_ns = (uint64_t)daemon->config->midi.latency_ms * NS_PER_MS - TIMING_MARGIN_NS;

    if (midi->live && live_is_awake(midi->live))
        output_control_start_live(&daemon->output, live_source(midi->live),
                                  (unsigned)(queue_ns / NS_PER_US));

    midi->echo.has_listener = midi->seq && port_connections(midi->seq, PORT_PLAYBACK) > 0;
    audio_report_all_events(daemon->audio, midi->echo.has_listener);
    if (!midi->echo.has_listener)
        echo_stop(&midi->echo);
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
    *midi = (struct midi){.daemon = midi->daemon,
                          .told_of_failure = midi->told_of_failure,
                          .live = midi->live,
                          .live_settings = midi->live_settings};
}

static int open_client(struct midi *midi)
{
    sd_event *loop = midi->daemon->loop;
    int result = ports_open(&midi->seq, fm_voices(midi->daemon->config));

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

    if (result < 0 && !midi->told_of_failure)
        log_info("no MIDI port: cannot open the ALSA sequencer: %s", snd_strerror(result));
    midi->told_of_failure = result < 0;
}

static void apply_settings(struct midi *midi)
{
    const struct config *config = midi->daemon->config;
    const struct text_list *patterns = &config->midi.connect;
    int priority = config->realtime_priority;

    /* Below the audio thread, which has the nearer deadline. */
    realtime_request(&midi->realtime, midi->daemon->loop, midi_input_thread_id(midi->input),
                     priority > 1 ? priority - 1 : priority);
    midi_input_set_idle_time(midi->input, (uint64_t)config->midi.idle_ms * NS_PER_MS);
    midi->echo.flavour =
        config->midi.output == MIDI_OUTPUT_VOICES ? MIDI_FLAVOUR_VOICES : MIDI_FLAVOUR_GM;
    if (autoconnect_set_patterns(&midi->autoconnect, patterns->items, patterns->count) < 0)
        log_warning("cannot take the new connect patterns: out of memory");
}

static void configure(void *self)
{
    struct midi *midi = self;

    if (!midi->daemon->config->midi.enabled)
        close_client(midi);
    else if (!midi->seq)
        try_to_open(midi);
    else if (update_synth(midi) < 0)
        log_warning("cannot change the live synthesiser: out of memory");
    if (midi->seq)
        apply_settings(midi);
    catch_up(midi);
}

static void start(void *self, struct daemon *daemon)
{
    struct midi *midi = self;

    midi->daemon = daemon;
    configure(midi);
}

static void stop(void *self)
{
    struct midi *midi = self;

    close_client(midi);
    live_free(midi->live);
    settings_unref(midi->live_settings);
}

static void describe(void *self, struct line *reply)
{
    const struct midi *midi = self;

    if (!midi->seq) {
        line_word(reply, "midi", midi->daemon->config->midi.enabled ? "unavailable" : "off");
        return;
    }
    struct live_meters meters = live_read_meters(midi->live);
    line_word(reply, "midi", live_is_awake(midi->live) ? "active" : "idle");
    line_number(reply, "midi_client", snd_seq_client_id(midi->seq));
    line_number(reply, "midi_senders", port_connections(midi->seq, PORT_SYNTH));
    line_number(reply, "midi_latency_us", meters.latency_us);
    line_number(reply, "midi_voices", meters.voices);
    line_number(reply, "midi_overflows", midi_input_overflows(midi->input));
}

static void panic(void *self)
{
    struct midi *midi = self;

    if (midi->input)
        midi_input_panic(midi->input);
}

static void heard(void *self, const struct playback *playback, const struct notice *notice)
{
    echo_heard(&((struct midi *)self)->echo, playback, notice);
}

/* Another synthesiser would hold the notes for ever. */
static void stop_echo(void *self)
{
    echo_stop(&((struct midi *)self)->echo);
}

const struct module midi_module = {
    .size = sizeof(struct midi),
    .start = start,
    .stop = stop,
    .abort = stop_echo,
    .configure = configure,
    .status = describe,
    .panic = panic,
    .heard = heard,
};
