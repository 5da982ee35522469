/* What Yamaha advises against in the notes and controllers. None of it keeps a file from playing.
 */
#include <errno.h>
#include <math.h>
#include <stdlib.h>

#include "check/check.h"
#include "player/programs.h"

#define SETTLING_MS 22   /* that a change of volume or pan needs before a note */
#define LARGE_CHANGE 0.6 /* of the louder level, which is 8 dB */
#define LOWEST_PCM_HZ 1500
#define HIGHEST_PCM_HZ 48000
#define PCM_ROOT_KEY 60

enum lapse {
    LAPSE_HIGH_KEY,
    LAPSE_SAME_KEY,
    LAPSE_LATE_PROGRAM,
    LAPSE_BEND_RANGE,
    LAPSE_EARLY_RESET,
    LAPSE_STREAM_PAN,
    LAPSE_CLICK,
    LAPSE_MONO_CHORD,
    LAPSE_PCM_RATE,
    LAPSE_NO_PATCH,
    LAPSES,
};

static const char *const lapse_words[LAPSES] = {
    [LAPSE_HIGH_KEY] = "a key above 114 is not played" BY_GUIDELINE("3.1"),
    [LAPSE_SAME_KEY] = "a key is struck while it still sounds" BY_GUIDELINE("3.1"),
    [LAPSE_LATE_PROGRAM] = "a program change during a note may alter its sound" BY_GUIDELINE("3.3"),
    [LAPSE_BEND_RANGE] = "the bend range is above 24 semitones" BY_GUIDELINE("3.4.8.1"),
    [LAPSE_EARLY_RESET] = "controllers are reset before the start point" BY_GUIDELINE("3.4.10"),
    [LAPSE_STREAM_PAN] = "a stream's own pan is changed while it sounds" BY_GUIDELINE("4.2"),
    [LAPSE_CLICK] =
        "the volume or pan jumps less than 22 ms before a note, which may click" BY_GUIDELINE(
            "5.2"),
    [LAPSE_MONO_CHORD] =
        "two notes start together in mono mode, and may be too quiet" BY_GUIDELINE("5.4"),
    [LAPSE_PCM_RATE] =
        "a PCM voice is asked for a rate outside 1.5 to 48 kHz, and is out of tune" BY_GUIDELINE(
            "5.5"),
    [LAPSE_NO_PATCH] = "the file has no voice for a note, so handsets may differ" BY_MA2("5.6"),
};

/* The four controls that a click can come from, each from 0 to 127. */
struct mix_controls {
    uint8_t master, volume, expression, pan;
};

struct channel_watch {
    uint32_t key_end_ms[MIDI_KEYS], end_ms; /* until when each key, and any, is held */
    uint32_t struck_ms;
    bool has_notes, is_mono, has_other_parameter[2];
    struct mix_controls levels, settled; /* now, and before the latest run of changes */
    uint32_t changed_ms;                 /* when that run began */
};

struct playing_watch {
    const struct smaf_document *document;
    struct programs programs;
    struct channel_watch channels[EVENT_CHANNELS];
    uint32_t stream_start_ms[STREAM_NUMBERS], stream_end_ms[STREAM_NUMBERS];
    struct {
        const struct event *first;
        unsigned count;
    } lapses[LAPSES];
};

static void note_lapse(struct playing_watch *watch, enum lapse lapse, const struct event *event)
{
    if (watch->lapses[lapse].count++ == 0)
        watch->lapses[lapse].first = event;
}

/* The guideline's formulas, for the left side or the right. */
static double gain_of(struct mix_controls levels, bool is_right)
{
    double level = levels.master * levels.volume * levels.expression / (127.0 * 127 * 127);
    double angle = M_PI_2 * levels.pan / 127;
    return level * level * M_SQRT2 * (is_right ? sin(angle) : cos(angle));
}

/* Measured against the louder side, so that a quiet song counts as much as a loud one. */
static bool has_jumped(const struct channel_watch *channel)
{
    double step = 0, loudest = 0;

    for (int is_right = 0; is_right <= 1; is_right++) {
        double before = gain_of(channel->settled, is_right),
               now = gain_of(channel->levels, is_right);
        step = fmax(step, fabs(now - before));
        loudest = fmax(loudest, fmax(now, before));
    }
    return step > LARGE_CHANGE * loudest;
}

/* What is set up to the start point is in place before anything sounds. */
static void change_level(struct playing_watch *watch, struct channel_watch *channel, uint8_t *level,
                         const struct event *event)
{
    if (event->time_ms >= channel->changed_ms + SETTLING_MS) {
        channel->settled = channel->levels;
        channel->changed_ms = event->time_ms;
    }
    *level = event->value;
    if (event->time_ms <= watch->document->start_ms)
        channel->settled = channel->levels;
}

static void watch_patch(struct playing_watch *watch, const struct event *note)
{
    const struct programs *programs = &watch->programs;
    const struct patch *patch = programs_patch(programs, note);
    bool is_drum = programs_is_drum(programs, note->channel);
    double rate_hz =
        patch && patch->is_pcm
            ? patch->pcm.rate_hz * (is_drum ? 1 : exp2((note->number - PCM_ROOT_KEY) / 12.0))
            : LOWEST_PCM_HZ;

    if (rate_hz < LOWEST_PCM_HZ || rate_hz > HIGHEST_PCM_HZ)
        note_lapse(watch, LAPSE_PCM_RATE, note);
}

static void watch_note(struct playing_watch *watch, const struct event *note)
{
    struct channel_watch *channel = &watch->channels[note->channel];
    unsigned stream = programs_stream(&watch->programs, note);
    uint32_t end_ms = note->time_ms + note->gate_ms;

    if (stream) {
        watch->stream_start_ms[stream] = note->time_ms;
        watch->stream_end_ms[stream] = end_ms;
        return;
    }
    watch_patch(watch, note);
    if (note->number > HIGHEST_KEY)
        note_lapse(watch, LAPSE_HIGH_KEY, note);
    if (note->time_ms < channel->key_end_ms[note->number])
        note_lapse(watch, LAPSE_SAME_KEY, note);
    if (note->time_ms < channel->changed_ms + SETTLING_MS && has_jumped(channel))
        note_lapse(watch, LAPSE_CLICK, note);
    if (channel->is_mono && channel->has_notes && channel->struck_ms == note->time_ms &&
        !programs_is_drum(&watch->programs, note->channel))
        note_lapse(watch, LAPSE_MONO_CHORD, note);
    channel->key_end_ms[note->number] = end_ms;
    channel->end_ms = MAX(channel->end_ms, end_ms);
    channel->struck_ms = note->time_ms;
    channel->has_notes = true;
}

static void watch_control(struct playing_watch *watch, const struct event *event)
{
    struct channel_watch *channel = &watch->channels[event->channel];
    struct mix_controls *levels = &channel->levels;
    uint8_t number = event->number;

    if (number == CONTROL_VOLUME || number == CONTROL_EXPRESSION || number == CONTROL_PAN)
        change_level(watch, channel,
                     number == CONTROL_PAN      ? &levels->pan
                     : number == CONTROL_VOLUME ? &levels->volume
                                                : &levels->expression,
                     event);
    else if (number == CONTROL_RPN_LSB || number == CONTROL_RPN_MSB)
        channel->has_other_parameter[number - CONTROL_RPN_LSB] = event->value != 0;
    else if (number == CONTROL_NRPN_LSB || number == CONTROL_NRPN_MSB)
        channel->has_other_parameter[0] = true;
    else if (number == CONTROL_DATA_MSB && event->value > BEND_RANGE_MAX &&
             !channel->has_other_parameter[0] && !channel->has_other_parameter[1])
        note_lapse(watch, LAPSE_BEND_RANGE, event);
    else if (number == CONTROL_RESET && event->time_ms < watch->document->start_ms)
        note_lapse(watch, LAPSE_EARLY_RESET, event);

    if (number == CONTROL_RESET)
        change_level(watch, channel, &levels->expression,
                     &(struct event){.time_ms = event->time_ms, .value = 127});
    if (number == CONTROL_MONO || number == CONTROL_POLY)
        channel->is_mono = number == CONTROL_MONO;
}

static void watch_event(struct playing_watch *watch, const struct event *event)
{
    const struct channel_watch *channel = &watch->channels[event->channel];

    if (event->type == EVENT_NOTE_ON && event->time_ms >= watch->document->start_ms)
        watch_note(watch, event);
    else if (event->type == EVENT_CONTROL)
        watch_control(watch, event);
    else if (event->type == EVENT_PROGRAM && event->time_ms < channel->end_ms)
        note_lapse(watch, LAPSE_LATE_PROGRAM, event);
    else if (event->type == EVENT_STREAM_PAN &&
             event->time_ms > watch->stream_start_ms[event->number] &&
             event->time_ms < watch->stream_end_ms[event->number])
        note_lapse(watch, LAPSE_STREAM_PAN, event);
    for (unsigned i = 0; event->type == EVENT_MASTER_VOLUME && i < MIDI_CHANNELS; i++)
        change_level(watch, &watch->channels[i], &watch->channels[i].levels.master, event);
}

/* The MA-1 and MA-2 have no built-in patches, so the file must bring every one. */
static void watch_handy_event(struct playing_watch *watch, const struct event *event)
{
    const struct programs *programs = &watch->programs;

    if (event->type == EVENT_NOTE_ON &&
        programs_find(programs, channel_own_address(&programs->channels[event->channel],
                                                    programs->chip, event->number)) < 0)
        note_lapse(watch, LAPSE_NO_PATCH, event);
}

static void report(struct smaf_check *check, const struct playing_watch *watch)
{
    uint32_t start_ms = watch->document->start_ms;

    for (unsigned lapse = 0; lapse < LAPSES; lapse++) {
        const struct event *first = watch->lapses[lapse].first;
        unsigned count = watch->lapses[lapse].count;
        if (count == 0)
            continue;
        uint32_t time_ms = MAX(first->time_ms, start_ms) - start_ms;
        if (count == 1)
            remarks_add(&check->advice, AT_TIME ", %s", TIME_OF(time_ms), lapse_words[lapse]);
        else
            remarks_add(&check->advice, AT_TIME " and %u more time%s, %s", TIME_OF(time_ms),
                        count - 1, count == 2 ? "" : "s", lapse_words[lapse]);
    }
}

int check_playing(struct smaf_check *check, const struct smaf_document *document)
{
    if (document->chip > CHIP_MA3)
        return 0;
    struct playing_watch *watch = calloc(1, sizeof(*watch));
    if (!watch || programs_init(&watch->programs, document) < 0) {
        free(watch);
        return -ENOMEM;
    }
    watch->document = document;
    for (struct channel_watch *channel = watch->channels;
         channel < watch->channels + EVENT_CHANNELS; channel++) {
        channel->levels = channel->settled = (struct mix_controls){100, 100, 127, 64};
        channel->has_other_parameter[0] = channel->has_other_parameter[1] = true;
    }
    for (size_t i = 0; i < document->event_count && document->events[i].time_ms < document->stop_ms;
         i++) {
        programs_follow(&watch->programs, &document->events[i]);
        (document->chip == CHIP_MA3 ? watch_event : watch_handy_event)(watch, &document->events[i]);
    }
    report(check, watch);
    programs_free(&watch->programs);
    free(watch);
    return 0;
}
