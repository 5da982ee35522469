#include "player/usage.h"

#include <errno.h>
#include <stdlib.h>

#include "player/programs.h"

enum voice_kind {
    KIND_FM,
    KIND_PCM,
    KINDS
};

struct meter {
    struct usage *usage;
    const struct smaf_document *document;
    struct programs programs;

    /* A key struck again takes its own voice, so keys are counted and not notes. */
    struct {
        uint32_t end_ms; /* 0 while it is not held */
        uint8_t kind;
    } keys[EVENT_CHANNELS][MIDI_KEYS];
    uint32_t held[EVENT_CHANNELS][KINDS];
    uint32_t struck[KINDS], struck_ms[KINDS]; /* the notes of the latest instant that had any */

    bool has_wave[WAVE_NUMBERS];
    struct {
        const struct wave *wave;
        uint32_t end_ms;
        uint8_t partner;
    } streams[STREAM_NUMBERS];
    const struct event *last_user_event;
};

static void raise_peak(const struct meter *meter, struct peak *peak, uint32_t value,
                       const struct event *at)
{
    if (value > peak->most)
        *peak = (struct peak){value, at->time_ms - meter->document->start_ms};
}

static void start_stream(struct meter *meter, unsigned number, const struct event *note)
{
    const struct wave *wave = meter->streams[number].wave;

    if (!wave || wave->rate_hz == 0) {
        meter->usage->missing_stream = (int)number;
        return;
    }
    uint64_t length_ms = (uint64_t)wave->frames * 1000 / wave->rate_hz;
    meter->streams[number].end_ms = note->time_ms + (uint32_t)MIN(note->gate_ms, length_ms);
}

static void count_stream(struct meter *meter, unsigned number, const struct event *note)
{
    uint32_t count = 0, bytes_per_second = 0;

    start_stream(meter, number, note);
    if (meter->streams[number].partner)
        start_stream(meter, meter->streams[number].partner, note);
    for (unsigned i = 0; i < STREAM_NUMBERS; i++) {
        const struct wave *wave = meter->streams[i].wave;
        if (meter->streams[i].end_ms <= note->time_ms)
            continue;
        count++;
        bytes_per_second += (uint32_t)((uint64_t)wave->stored_size * wave->rate_hz / wave->frames);
    }
    raise_peak(meter, &meter->usage->streams, count, note);
    raise_peak(meter, &meter->usage->stream_bytes_per_second, bytes_per_second, note);
}

static bool is_mono(const struct meter *meter, unsigned channel)
{
    const struct programs *programs = &meter->programs;
    return programs->handy_phone ||
           (programs->channels[channel].mono && !programs_is_drum(programs, channel));
}

static void count_note(struct meter *meter, const struct event *note)
{
    const struct patch *patch = programs_patch(&meter->programs, note);

    if (!patch)
        return;
    if (patch->is_pcm && !patch->pcm.rom && !meter->has_wave[patch->pcm.wave])
        meter->usage->missing_wave = patch->pcm.wave;
    uint32_t *end_ms = &meter->keys[note->channel][note->number].end_ms;
    uint8_t kind = patch->is_pcm ? KIND_PCM : KIND_FM;
    if (*end_ms == 0) {
        meter->keys[note->channel][note->number].kind = kind;
        meter->held[note->channel][kind]++;
        meter->struck[kind] = meter->struck_ms[kind] == note->time_ms ? meter->struck[kind] + 1 : 1;
        meter->struck_ms[kind] = note->time_ms;
    }
    *end_ms = MAX(*end_ms, note->time_ms + note->gate_ms);

    struct polyphony *polyphony = patch->is_pcm ? &meter->usage->pcm : &meter->usage->fm;
    uint32_t total = 0;
    for (unsigned channel = 0; channel < EVENT_CHANNELS; channel++)
        total += MIN(meter->held[channel][kind], is_mono(meter, channel) ? 1 : MIDI_KEYS);
    raise_peak(meter, &polyphony->held, total, note);
    raise_peak(meter, &polyphony->struck, MIN(meter->struck[kind], total), note);
    meter->usage->has_mono_notes |= is_mono(meter, note->channel);
}

static void start_note(struct meter *meter, const struct event *note)
{
    unsigned stream = programs_stream(&meter->programs, note);

    if (note->time_ms < meter->document->start_ms || note->time_ms >= meter->document->stop_ms ||
        note->gate_ms == 0)
        return;
    if (stream)
        count_stream(meter, stream, note);
    else if (note->type == EVENT_NOTE_ON)
        count_note(meter, note);
}

static void end_note(struct meter *meter, const struct event *end)
{
    uint32_t *end_ms = &meter->keys[end->channel][end->number].end_ms;

    if (*end_ms != 0 && *end_ms <= end->time_ms) {
        *end_ms = 0;
        meter->held[end->channel][meter->keys[end->channel][end->number].kind]--;
    }
}

static void count_resource(struct meter *meter, const struct event *event)
{
    struct usage *usage = meter->usage;

    switch (event->type) {
    case EVENT_PATCH:
        usage->memory_bytes += patch_chip_size(event->patch);
        usage->four_operator_voices += patch_operator_count(event->patch) == PATCH_OPERATORS;
        break;
    case EVENT_WAVE:
        usage->memory_bytes += wave_chip_size(event->wave);
        meter->has_wave[event->number] = true;
        break;
    case EVENT_STREAM_WAVE:
        meter->streams[event->number].wave = event->wave;
        meter->streams[event->number].end_ms = 0;
        break;
    case EVENT_STREAM_RESERVE:
        usage->reserved_streams = event->value;
        break;
    case EVENT_STREAM_PAIR:
    case EVENT_STREAM_UNPAIR:
        if (event->number < STREAM_NUMBERS && event->value < STREAM_NUMBERS) {
            bool paired = event->type == EVENT_STREAM_PAIR;
            meter->streams[event->number].partner = paired ? event->value : 0;
            meter->streams[event->value].partner = paired ? event->number : 0;
        }
        break;
    case EVENT_REGISTER:
        usage->writes_registers = true;
        break;
    case EVENT_USER:
        if (meter->last_user_event)
            usage->closest_user_events_ms = MIN(usage->closest_user_events_ms,
                                                event->time_ms - meter->last_user_event->time_ms);
        meter->last_user_event = event;
        break;
    default:
        break;
    }
}

int usage_measure(struct usage *usage, const struct smaf_document *document)
{
    struct meter *meter = calloc(1, sizeof(*meter));

    if (!meter || programs_init(&meter->programs, document) < 0) {
        free(meter);
        return -ENOMEM;
    }
    *usage = (struct usage){.reserved_streams = -1,
                            .missing_wave = -1,
                            .missing_stream = -1,
                            .closest_user_events_ms = UINT32_MAX};
    meter->usage = usage;
    meter->document = document;
    for (size_t i = 0; i < document->event_count; i++) {
        const struct event *event = &document->events[i];
        programs_follow(&meter->programs, event);
        if (event_starts_note(event))
            start_note(meter, event);
        else if (event->type == EVENT_NOTE_OFF)
            end_note(meter, event);
        else
            count_resource(meter, event);
    }
    programs_free(&meter->programs);
    free(meter);
    return 0;
}
