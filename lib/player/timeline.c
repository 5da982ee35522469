#include "player/timeline.h"

/*
 * A millisecond of output pays for this much work, so that no file can hold up the audio thread.
 * Music stays far below it. Events beyond it come late, and the clock does not wait for them.
 */
#define WORK_PER_MS 65536
#define WORK_TO_SKIP 1
#define WORK_TO_SEND 16
#define WORK_TO_PLAY 128 /* a patch, or the end of a note */
#define WORK_TO_START_NOTE 384
#define WORK_TO_RESET 4096
#define WORK_TO_RETUNE_VOICE 8
#define WORK_TO_RELEVEL_VOICE 64

static void announce(const struct timeline *timeline, struct player_notice notice)
{
    notice.frame = timeline->notice_frame;
    if (timeline->listener)
        timeline->listener(timeline->context, &notice);
}

void timeline_notify(const struct timeline *timeline, enum player_notice_type type, unsigned value)
{
    announce(timeline, (struct player_notice){.type = type, .value = value});
}

static void announce_event(const struct timeline *timeline, const struct event *event)
{
    announce(timeline, (struct player_notice){.type = PLAYER_EVENT, .event = event});
}

static void update_indicator(const struct timeline *timeline, struct indicator *indicator,
                             enum player_notice_type type)
{
    if (indicator->on == (indicator->notes > 0))
        return;
    indicator->on = !indicator->on;
    timeline_notify(timeline, type, indicator->on);
}

static void update_indicators(struct timeline *timeline)
{
    update_indicator(timeline, &timeline->led, PLAYER_LED);
    update_indicator(timeline, &timeline->vibration, PLAYER_VIBRATION);
}

static void count_note(struct indicator *indicator, const struct event *event)
{
    if (event_starts_note(event))
        indicator->notes++;
    else if (indicator->notes > 0)
        indicator->notes--;
}

static void hold_indicators(struct timeline *timeline, const struct event *event)
{
    const struct channel_status *status = &timeline->document->channels[event->channel];

    if (status->led)
        count_note(&timeline->led, event);
    if (status->vibration)
        count_note(&timeline->vibration, event);
}

/* Returns what it cost. A unit of work is some 3 ns of a desktop processor. */
static unsigned send(const struct timeline *timeline, const struct event *event)
{
    synth_send(timeline->synth, event);
    announce_event(timeline, event);
    switch (event->type) {
    case EVENT_NOTE_ON:
        return WORK_TO_START_NOTE;
    case EVENT_RESET:
        return WORK_TO_RESET;
    case EVENT_MASTER_VOLUME:
        return WORK_TO_PLAY + WORK_TO_RELEVEL_VOICE * synth_active_voices(timeline->synth);
    case EVENT_CONTROL:
    case EVENT_BEND:
        return WORK_TO_SEND + WORK_TO_RETUNE_VOICE * synth_active_voices(timeline->synth);
    default:
        return WORK_TO_PLAY;
    }
}

static unsigned play(struct timeline *timeline, const struct event *event)
{
    /* A note from before the start point was never begun, and its end must not cut another. */
    if (event_ends_note(event) && event->time_ms - event->gate_ms < timeline->origin_ms &&
        event->time_ms - event->gate_ms < timeline->document->start_ms)
        return WORK_TO_SKIP;

    if (event_starts_note(event) || event_ends_note(event))
        hold_indicators(timeline, event);
    return send(timeline, event);
}

/* A recording goes on from the middle. Other notes cannot, and wait for the next. */
static unsigned resume_note(struct timeline *timeline, const struct event *note)
{
    uint32_t elapsed_ms = timeline->origin_ms - note->time_ms;

    if (note->gate_ms < elapsed_ms || note->time_ms < timeline->document->start_ms)
        return WORK_TO_SKIP;
    hold_indicators(timeline, note);
    if (note->gate_ms > elapsed_ms)
        synth_resume_stream(timeline->synth, note, elapsed_ms);
    return WORK_TO_PLAY;
}

static unsigned restore(struct timeline *timeline, const struct event *event)
{
    if (event_starts_note(event))
        return resume_note(timeline, event);
    if (event_ends_note(event) || event->type >= EVENT_USER)
        return WORK_TO_SKIP;
    return send(timeline, event);
}

uint64_t timeline_frames_until(const struct timeline *timeline, uint32_t time_ms)
{
    uint64_t then = time_ms * STEPS_PER_MS;

    if (then <= timeline->now)
        return 0;
    return (then - timeline->now + timeline->speed_percent - 1) / timeline->speed_percent;
}

static uint64_t send_due_events(struct timeline *timeline)
{
    const struct smaf_document *document = timeline->document;

    for (; timeline->next < document->event_count; timeline->next++) {
        const struct event *event = &document->events[timeline->next];

        if (event->time_ms * STEPS_PER_MS > timeline->now)
            return timeline_frames_until(timeline, event->time_ms);
        if (timeline->work_left == 0)
            return FRAMES_PER_MS - timeline->frames_into_ms;

        unsigned work =
            event->time_ms < timeline->origin_ms ? restore(timeline, event) : play(timeline, event);
        timeline->work_left -= MIN(work, timeline->work_left);
    }
    return UINT64_MAX;
}

uint64_t timeline_dispatch(struct timeline *timeline)
{
    uint64_t frames = send_due_events(timeline);

    update_indicators(timeline);
    return frames;
}

void timeline_advance(struct timeline *timeline, size_t frames)
{
    size_t total = timeline->frames_into_ms + frames;

    timeline->now += (uint64_t)frames * timeline->speed_percent;
    timeline->frames_into_ms = (unsigned)(total % FRAMES_PER_MS);
    if (total >= FRAMES_PER_MS)
        timeline->work_left = WORK_PER_MS;
}

void timeline_close(struct timeline *timeline, uint32_t stop_ms)
{
    const struct smaf_document *document = timeline->document;
    size_t last = MIN(document->event_count, timeline->next + WORK_PER_MS / WORK_TO_PLAY);

    for (; timeline->next < last; timeline->next++) {
        const struct event *event = &document->events[timeline->next];

        if (event->time_ms > stop_ms)
            break;
        if (event->type == EVENT_USER && event->time_ms >= timeline->origin_ms)
            announce_event(timeline, event);
    }
}

void timeline_silence(struct timeline *timeline)
{
    timeline->led.notes = 0;
    timeline->vibration.notes = 0;
    update_indicators(timeline);
    timeline_notify(timeline, PLAYER_SILENCED, 0);
}

void timeline_set_key(struct timeline *timeline, int semitones)
{
    timeline->key = semitones;
    for (unsigned channel = 0; channel < SCORE_CHANNELS; channel++)
        if (timeline->document->channels[channel].key_control != KEY_CONTROL_OFF)
            synth_transpose(timeline->synth, channel, semitones);
}

void timeline_jump(struct timeline *timeline, uint32_t time_ms)
{
    timeline->now = time_ms * STEPS_PER_MS;
    timeline->origin_ms = time_ms;
    timeline->next = 0;
    synth_reset(timeline->synth);
    timeline_set_key(timeline, timeline->key);
}

void timeline_init(struct timeline *timeline, const struct smaf_document *document,
                   struct synth *synth)
{
    *timeline = (struct timeline){
        .document = document,
        .synth = synth,
        .now = document->start_ms * STEPS_PER_MS,
        .origin_ms = document->start_ms,
        .speed_percent = NORMAL_SPEED_PERCENT,
        .work_left = WORK_PER_MS,
    };
}
