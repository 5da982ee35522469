#include "player/transport.h"

#include <string.h>

#define FADE_IN_FRAMES FRAMES_PER_MS

#define FADE_OUT_FRAMES 128
#define LONG_FADE_OUT_FRAMES (200 * FRAMES_PER_MS) /* of a song that would ring on */

#define MOST_RING_FRAMES (3 * SMAF_RATE)
#define RING_STEP_FRAMES (10 * FRAMES_PER_MS)

/* A seek by frame renders at most this much on its way. */
#define MOST_UNHEARD_FRAMES (120 * (uint64_t)SMAF_RATE)

/* How long the notes at the end of a song take to die away. It leaves the timeline there. */
static uint32_t measure_ring_frames(struct timeline *timeline)
{
    const struct smaf_document *document = timeline->plan->document;
    uint32_t frames = 0;

    timeline_jump(timeline, document->start_ms, document->stop_ms);
    timeline_dispatch_all(timeline);
    for (; frames < MOST_RING_FRAMES && synth_active_voices(timeline->synth) > 0;
         frames += RING_STEP_FRAMES)
        synth_skip(timeline->synth, RING_STEP_FRAMES);
    return frames;
}

void transport_init(struct transport *transport, const struct smaf_document *document,
                    struct synth *synth)
{
    *transport = (struct transport){
        .plan = {.document = document, .loops = 1, .speed_percent = NORMAL_SPEED_PERCENT},
    };
    if (document->rings_out) {
        timeline_init(&transport->timeline, &transport->plan, synth);
        transport->plan.ring_frames = measure_ring_frames(&transport->timeline);
    }
    timeline_init(&transport->timeline, &transport->plan, synth);
    transport_replan(transport);
    transport->gap_frames_left = transport->pass.silence_before;
}

void transport_replan(struct transport *transport)
{
    transport->pass = plan_pass(&transport->plan, transport->pass_number);
}

static void add_tail(struct transport *transport, int32_t *sum, size_t frames)
{
    const int32_t *tail = transport->tail + (TAIL_FRAMES - transport->tail_frames_left) * 2;

    frames = MIN(frames, transport->tail_frames_left);
    for (size_t i = 0; i < frames * 2; i++)
        sum[i] += tail[i];
    transport->tail_frames_left -= frames;
}

static void scale_frame(int32_t *frame, size_t numerator, size_t denominator)
{
    for (int side = 0; side < 2; side++)
        frame[side] = (int32_t)(frame[side] * (int64_t)numerator / (int64_t)denominator);
}

static void render_chip(struct transport *transport, int32_t *sum, size_t frames)
{
    const struct timeline *timeline = &transport->timeline;

    if (timeline->music_is_over || timeline_is_behind(timeline)) {
        memset(sum, 0, frames * 2 * sizeof(*sum));
        return;
    }
    synth_render(timeline->synth, sum, frames);
    for (size_t i = 0; i < frames && transport->fade_in_frames_left > 0; i++)
        scale_frame(sum + 2 * i, FADE_IN_FRAMES - transport->fade_in_frames_left--, FADE_IN_FRAMES);
}

/*
 * Every pass starts from a reset chip, so all sound alike. To spare the click, the chip first runs
 * on a little into the tail.
 */
static void jump(struct transport *transport, uint32_t pass_start_ms, uint32_t time_ms)
{
    struct timeline *timeline = &transport->timeline;

    if (transport->started && !transport->ended) {
        int32_t ahead[TAIL_FRAMES * 2];

        render_chip(transport, ahead, TAIL_FRAMES);
        add_tail(transport, ahead, TAIL_FRAMES);
        for (size_t i = 0; i < TAIL_FRAMES; i++)
            scale_frame(ahead + 2 * i, TAIL_FRAMES - i, TAIL_FRAMES);
        memcpy(transport->tail, ahead, sizeof(ahead));
        transport->tail_frames_left = TAIL_FRAMES;
        reporter_silence(&timeline->reporter, timeline_now_ms(timeline));
    }
    timeline_jump(timeline, pass_start_ms, time_ms);
    transport->fade_in_frames_left = time_ms > pass_start_ms ? FADE_IN_FRAMES : 0;
    transport->gap_frames_left = 0;
    transport->ended = false;
}

void transport_seek(struct transport *transport, uint32_t time_ms)
{
    struct pass first = plan_pass(&transport->plan, 0);

    /* A song's intro is only in its first pass. */
    if (time_ms < transport->pass.from_ms && transport->pass.from_ms > first.from_ms) {
        transport->pass_number = 0;
        transport->pass = first;
    }
    jump(transport, transport->pass.from_ms, MAX(time_ms, transport->pass.from_ms));
}

static void end_music(struct transport *transport)
{
    struct timeline *timeline = &transport->timeline;

    if (!timeline->music_is_over)
        reporter_silence(&timeline->reporter, timeline_now_ms(timeline));
    synth_reset(timeline->synth);
    timeline->music_is_over = true;
    transport->tail_frames_left = 0;
}

static void finish_pass(struct transport *transport)
{
    struct timeline *timeline = &transport->timeline;
    uint64_t overshoot = (timeline->now - transport->pass.end) % STEPS_PER_MS;

    if (transport->pass.to_ms >= transport->plan.document->stop_ms)
        timeline_close(timeline, transport->pass.to_ms);
    reporter_end_phrases(&timeline->reporter, transport->pass.to_ms);
    if (transport->pass.is_last) {
        end_music(transport);
        transport->ended = true;
        return;
    }
    transport->pass_number++;
    transport_replan(transport);
    jump(transport, transport->pass.from_ms, transport->pass.from_ms);
    timeline->now += overshoot; /* part of a frame, which would add up to drift */
    transport->gap_frames_left = transport->plan.gap_frames;
    reporter_loop(&timeline->reporter, transport->pass.from_ms, transport->pass_number);
}

static size_t render_gap(struct transport *transport, size_t frames)
{
    frames = (size_t)MIN(frames, transport->gap_frames_left);
    memset(transport->block, 0, frames * 2 * sizeof(transport->block[0]));
    add_tail(transport, transport->block, frames);
    transport->gap_frames_left -= frames;
    return frames;
}

/* The sound would end in a click, unless the next pass or a jump's tail follows at once. */
static void fade_out(struct transport *transport, size_t frames, uint64_t to_end)
{
    const struct pass *pass = &transport->pass;
    bool rings_on = transport->plan.ring_frames == MOST_RING_FRAMES && !transport->plan.phrase;
    size_t length = pass->is_last && rings_on ? LONG_FADE_OUT_FRAMES : FADE_OUT_FRAMES;

    if (!pass->is_last && pass->sound_end == pass->end)
        return;
    for (uint64_t i = to_end - MIN(to_end, length); i < frames; i++)
        scale_frame(transport->block + 2 * i, (size_t)(to_end - i - 1), length);
}

static size_t render_pass(struct transport *transport, size_t frames)
{
    struct timeline *timeline = &transport->timeline;
    uint64_t to_end = timeline_frames_until(timeline, transport->pass.sound_end);

    if (to_end == 0 && !timeline->music_is_over)
        end_music(transport);
    if (timeline->music_is_over)
        to_end = timeline_frames_until(timeline, transport->pass.end);

    uint64_t to_event = timeline_dispatch(timeline);

    frames = (size_t)MIN(frames, MIN(to_event, to_end));
    render_chip(transport, transport->block, frames);
    add_tail(transport, transport->block, frames);
    fade_out(transport, frames, to_end);
    timeline_advance(timeline, frames);
    return frames;
}

size_t transport_render(struct transport *transport, size_t frames)
{
    struct timeline *timeline = &transport->timeline;

    if (timeline->reporter.seeking && transport->unheard_frames_left == 0) {
        timeline->reporter.seeking = false;
        reporter_catch_up(&timeline->reporter);
    }
    while (!transport->ended && timeline->now >= transport->pass.end)
        finish_pass(transport);
    if (transport->ended)
        return 0;

    if (frames > TRANSPORT_BLOCK_FRAMES)
        frames = synth_best_block(timeline->synth, TRANSPORT_BLOCK_FRAMES);
    if (timeline->reporter.seeking)
        frames = (size_t)MIN(frames, transport->unheard_frames_left);
    frames = (transport->gap_frames_left > 0 ? render_gap : render_pass)(transport, frames);
    if (timeline->reporter.seeking)
        transport->unheard_frames_left -= frames;
    transport->started = true;
    return frames;
}

/* Jumps to the start of the pass, or to as late a time as leaves enough to render before `frame`.
 */
static void jump_before(struct transport *transport, uint64_t frame)
{
    const struct plan *plan = &transport->plan;
    const struct pass *pass = &transport->pass;
    struct timeline *timeline = &transport->timeline;
    uint64_t start = pass->from_ms * STEPS_PER_MS;
    uint64_t first_frame = plan_frame(plan, pass, start);
    uint64_t left_out = frame - MIN(frame, first_frame + MOST_UNHEARD_FRAMES);
    uint64_t time = MIN(start + left_out * plan->speed_percent, pass->to_ms * STEPS_PER_MS);

    jump(transport, pass->from_ms, (uint32_t)(time / STEPS_PER_MS));
    transport->tail_frames_left = 0;

    uint64_t played = plan_frame(plan, pass, timeline->now) - pass->silence_before;

    timeline->now = played * plan->speed_percent - pass->steps_before + start;
    timeline->frames_into_ms = (unsigned)(played % FRAMES_PER_MS);
    if (frame < first_frame)
        transport->gap_frames_left = first_frame - frame;
    if (timeline_is_behind(timeline))
        timeline_dispatch_all(timeline);
}

void transport_seek_frame(struct transport *transport, uint64_t frame, uint64_t heard_frame)
{
    /* The tail of one pass sounds into the next. */
    uint64_t early_frame = frame - MIN(frame, TAIL_FRAMES);

    transport->pass_number = plan_pass_at(&transport->plan, early_frame);
    transport_replan(transport);
    transport->timeline.reporter.seeking = true;
    jump_before(transport, early_frame);

    uint64_t position = transport_position(transport);

    transport->unheard_frames_left = heard_frame - position;
    for (size_t frames = 1; position < frame && frames > 0; position += frames)
        frames = transport_render(transport, (size_t)MIN(frame - position, TRANSPORT_BLOCK_FRAMES));
}

uint64_t transport_position(const struct transport *transport)
{
    const struct pass *pass = &transport->pass;
    uint64_t frame = plan_frame(&transport->plan, pass, MIN(transport->timeline.now, pass->end));

    return frame - MIN(frame, transport->gap_frames_left);
}

uint64_t transport_length(const struct transport *transport)
{
    return plan_length(&transport->plan, transport->pass_number + 1);
}
