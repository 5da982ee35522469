#include "player/timeline.h"

/*
 * A millisecond of output pays for this much work, so that no file can hold up the audio thread.
 * Music stays far below it. Events beyond it come late, and the clock does not wait for them.
 * A unit of work is some 3 ns of a desktop processor.
 */
#define WORK_PER_MS 65536
#define WORK_FOR_SEEK (4 * WORK_PER_MS) /* in its first millisecond */
#define WORK_TO_IGNORE 1
#define WORK_TO_SEND 16
#define WORK_TO_PLAY 128 /* a patch, or the end of a note */
#define WORK_TO_START_NOTE 384
#define WORK_TO_RESET 4096
#define WORK_TO_RETUNE_VOICE 8
#define WORK_TO_SKIP_VOICE 32
#define WORK_TO_RELEVEL_VOICE 64

/* A seek goes through the notes of this many events, and of at least this long. */
#define HORIZON_EVENTS 768
#define HORIZON_MS 2000

/* While a song rings out, only the ends of the notes on its stop point are still played. */
static bool is_past_song(const struct timeline *timeline, const struct event *event)
{
    const struct smaf_document *document = timeline->plan->document;

    return document->rings_out && event->time_ms >= document->stop_ms + event_ends_note(event);
}

/* A MIDI file is read before its bank is known, which may have a drum that the chip lacks. */
static void send_with_banks_drums(struct synth *synth, struct event event)
{
    bool is_note = event.type == EVENT_NOTE_ON || event.type == EVENT_NOTE_OFF;

    if (is_note && event.wanted_drum &&
        synth_has_own_patch(synth, (struct patch_address){BANK_DRUMS, 0, 0, event.wanted_drum}))
        event.number = event.wanted_drum;
    synth_send(synth, &event);
}

/* Each of these returns what it cost. */

static unsigned send(const struct timeline *timeline, const struct event *event)
{
    send_with_banks_drums(timeline->synth, *event);
    switch (event->type) {
    case EVENT_NOTE_ON:
        return WORK_TO_START_NOTE;
    case EVENT_RESET:
        return WORK_TO_RESET;
    case EVENT_MASTER_VOLUME:
        return WORK_TO_PLAY + WORK_TO_RELEVEL_VOICE * synth_active_voices(timeline->synth);
    case EVENT_CONTROL:
    case EVENT_BEND:
    case EVENT_TUNING:
        return WORK_TO_SEND + WORK_TO_RETUNE_VOICE * synth_active_voices(timeline->synth);
    default:
        return WORK_TO_PLAY;
    }
}

static unsigned play(struct timeline *timeline, const struct event *event)
{
    if (event->type < EVENT_USER && (timeline->music_is_over || is_past_song(timeline, event)))
        return WORK_TO_IGNORE;
    /* A note from before the start point was never begun, and its end must not cut another. */
    if (event_ends_note(event) && event->time_ms - event->gate_ms < timeline->pass_start_ms &&
        event->time_ms - event->gate_ms < timeline->plan->document->start_ms)
        return WORK_TO_IGNORE;

    if (event_starts_note(event) || event_ends_note(event))
        reporter_hold(&timeline->reporter, event);
    reporter_event(&timeline->reporter, event);
    return send(timeline, event);
}

static unsigned skip_to(struct timeline *timeline, uint64_t time)
{
    unsigned speed = timeline->plan->speed_percent;
    uint64_t frames = time > timeline->skipped_to ? (time - timeline->skipped_to) / speed : 0;

    if (frames == 0)
        return 0;
    synth_skip(timeline->synth, frames);
    timeline->skipped_to += frames * speed;
    return WORK_TO_SKIP_VOICE * synth_active_voices(timeline->synth);
}

/* Of the notes from before a phrase or a loop, only a recording goes on. */
static unsigned restore_note_before_pass(struct timeline *timeline, const struct event *note)
{
    uint32_t elapsed_ms = timeline->pass_start_ms - note->time_ms;

    if (note->gate_ms > elapsed_ms)
        synth_resume_stream(timeline->synth, note, elapsed_ms);
    return WORK_TO_PLAY;
}

static unsigned restore_note(struct timeline *timeline, const struct event *event)
{
    bool starts = event_starts_note(event);
    uint32_t start_ms = starts ? event->time_ms : event->time_ms - event->gate_ms;
    uint64_t end_ms = (uint64_t)start_ms + event->gate_ms;

    if (end_ms < timeline->horizon_ms ||
        start_ms < MIN(timeline->plan->document->start_ms, timeline->pass_start_ms))
        return WORK_TO_IGNORE;
    if (starts && end_ms >= timeline->origin_ms)
        reporter_hold(&timeline->reporter, event);
    if (event->time_ms < timeline->pass_start_ms)
        return restore_note_before_pass(timeline, event);
    if (starts && end_ms > timeline->origin_ms)
        reporter_event(&timeline->reporter, event);

    unsigned work = skip_to(timeline, event->time_ms * STEPS_PER_MS);
    return work + send(timeline, event);
}

static unsigned restore(struct timeline *timeline, const struct event *event)
{
    unsigned work = 0;

    if (event->type >= EVENT_USER)
        reporter_pass_over(&timeline->reporter, event);
    if (event->type >= EVENT_USER || timeline->music_is_over)
        return WORK_TO_IGNORE;
    if (event_starts_note(event) || event_ends_note(event))
        return restore_note(timeline, event);
    if (event->time_ms >= timeline->horizon_ms || event->type == EVENT_REGISTER)
        work = skip_to(timeline, event->time_ms * STEPS_PER_MS);
    reporter_event(&timeline->reporter, event);
    return work + send(timeline, event);
}

bool timeline_is_behind(const struct timeline *timeline)
{
    return timeline->is_restoring && timeline->origin_ms > timeline->pass_start_ms;
}

static void finish_restoring(struct timeline *timeline)
{
    if (timeline_is_behind(timeline))
        skip_to(timeline, timeline->now);
    timeline->is_restoring = false;
    reporter_catch_up(&timeline->reporter);
}

uint64_t timeline_frames_until(const struct timeline *timeline, uint64_t time)
{
    unsigned speed = timeline->plan->speed_percent;

    return time > timeline->now ? (time - timeline->now + speed - 1) / speed : 0;
}

uint32_t timeline_now_ms(const struct timeline *timeline)
{
    return (uint32_t)(timeline->now / STEPS_PER_MS);
}

/* NULL past the last. */
static const struct event *next_event(const struct timeline *timeline)
{
    const struct smaf_document *document = timeline->plan->document;

    return timeline->next < document->event_count ? &document->events[timeline->next] : NULL;
}

static uint64_t send_due_events(struct timeline *timeline)
{
    for (;; timeline->next++) {
        const struct event *event = next_event(timeline);

        if (timeline->is_restoring && (!event || event->time_ms >= timeline->origin_ms))
            finish_restoring(timeline);
        if (!event)
            return UINT64_MAX;
        if (event->time_ms * STEPS_PER_MS > timeline->now)
            return timeline_frames_until(timeline, event->time_ms * STEPS_PER_MS);
        if (timeline->work_left == 0)
            return FRAMES_PER_MS - timeline->frames_into_ms;

        unsigned work = timeline->is_restoring ? restore(timeline, event) : play(timeline, event);
        timeline->work_left -= MIN(work, timeline->work_left);
    }
}

/* Releases the keys that are down at a song's stop point. Returns the frames until then. */
static uint64_t let_ring(struct timeline *timeline)
{
    const struct smaf_document *document = timeline->plan->document;
    uint64_t frames = timeline_frames_until(timeline, document->stop_ms * STEPS_PER_MS);
    struct event notes_off = {.type = EVENT_CONTROL, .number = CONTROL_NOTES_OFF};

    if (!document->rings_out || timeline->is_ringing_out || timeline->is_restoring)
        return UINT64_MAX;
    if (frames > 0)
        return frames;
    for (; notes_off.channel < SCORE_CHANNELS; notes_off.channel++)
        synth_send(timeline->synth, &notes_off);
    reporter_let_go(&timeline->reporter);
    timeline->is_ringing_out = true;
    return UINT64_MAX;
}

uint64_t timeline_dispatch(struct timeline *timeline)
{
    uint64_t to_event = send_due_events(timeline);
    uint64_t to_stop = let_ring(timeline);
    uint32_t phrase_ms = reporter_update(&timeline->reporter, timeline_now_ms(timeline));
    uint64_t to_phrase = timeline_frames_until(timeline, phrase_ms * STEPS_PER_MS);

    return MIN(to_event, MIN(to_stop, to_phrase));
}

void timeline_dispatch_all(struct timeline *timeline)
{
    do {
        timeline->work_left = WORK_PER_MS;
        send_due_events(timeline);
    } while (timeline->work_left == 0);
    let_ring(timeline);
}

void timeline_advance(struct timeline *timeline, size_t frames)
{
    size_t total = timeline->frames_into_ms + frames;

    timeline->now += (uint64_t)frames * timeline->plan->speed_percent;
    timeline->frames_into_ms = (unsigned)(total % FRAMES_PER_MS);
    if (total >= FRAMES_PER_MS)
        timeline->work_left = WORK_PER_MS;
}

void timeline_close(struct timeline *timeline, uint32_t stop_ms)
{
    for (unsigned left = WORK_PER_MS / WORK_TO_PLAY; left > 0; left--, timeline->next++) {
        const struct event *event = next_event(timeline);

        if (!event || event->time_ms > stop_ms)
            break;
        if (event->type == EVENT_USER && event->time_ms >= timeline->origin_ms)
            reporter_event(&timeline->reporter, event);
    }
}

void timeline_set_key(struct timeline *timeline, int semitones)
{
    timeline->key = semitones;
    for (unsigned channel = 0; channel < SCORE_CHANNELS; channel++)
        if (timeline->plan->document->channels[channel].key_control != KEY_CONTROL_OFF)
            synth_transpose(timeline->synth, channel, semitones);
}

void timeline_set_muted(struct timeline *timeline, uint64_t channels)
{
    timeline->muted = channels;
    for (unsigned channel = 0; channel < EVENT_CHANNELS; channel++)
        synth_mute(timeline->synth, channel, channels >> channel & 1);
}

static uint32_t find_horizon_ms(const struct smaf_document *document, uint32_t time_ms)
{
    size_t low = 0, high = document->event_count;

    while (low < high) {
        size_t middle = (low + high) / 2;

        if (document->events[middle].time_ms < time_ms)
            low = middle + 1;
        else
            high = middle;
    }
    if (low < HORIZON_EVENTS || time_ms < HORIZON_MS)
        return 0;
    return MIN(document->events[low - HORIZON_EVENTS].time_ms, time_ms - HORIZON_MS);
}

void timeline_jump(struct timeline *timeline, uint32_t pass_start_ms, uint32_t time_ms)
{
    uint32_t horizon_ms = find_horizon_ms(timeline->plan->document, time_ms);

    timeline->now = time_ms * STEPS_PER_MS;
    timeline->next = 0;
    timeline->music_is_over = timeline->is_ringing_out = false;
    timeline->pass_start_ms = pass_start_ms;
    timeline->origin_ms = time_ms;
    timeline->horizon_ms = MAX(horizon_ms, pass_start_ms);
    timeline->skipped_to = pass_start_ms * STEPS_PER_MS;
    timeline->is_restoring = true;
    if (timeline_is_behind(timeline))
        timeline->work_left = WORK_FOR_SEEK;
    reporter_jump(&timeline->reporter, time_ms);
    synth_reset(timeline->synth);
    timeline_set_key(timeline, timeline->key);
    timeline_set_muted(timeline, timeline->muted);
}

void timeline_init(struct timeline *timeline, const struct plan *plan, struct synth *synth)
{
    *timeline = (struct timeline){
        .plan = plan,
        .synth = synth,
        .reporter.document = plan->document,
        .work_left = WORK_PER_MS,
    };
    timeline_jump(timeline, plan->document->start_ms, plan->document->start_ms);
}
