#include "daemon/audio/mixer-input.h"

#include <stdlib.h>

#include "base/limits.h"
#include "base/macros.h"
#include "daemon/base/clock.h"

#define GATE_FRAMES (SMAF_RATE / 200) /* 5 ms */
#define GAIN_RAMP_MS 20

/* A position that has not changed for this long stands still, even at the lowest speed. */
#define STILL_NS (5 * NS_PER_MS)
#define POSITION_TOLERANCE_MS 3

/* Room in the outbox that a flood of notices leaves for those that matter more. */
#define RESERVE_FOR_LIFE (2 * (size_t)LIMIT_MIXER_INPUTS)
#define RESERVE_FOR_STATE (8 * (size_t)LIMIT_MIXER_INPUTS)

static size_t reserve_for(const struct notice *notice)
{
    switch (notice->type) {
    case NOTICE_STARTED:
    case NOTICE_ENDED:
        return 0;
    case NOTICE_EVENT:
        return RESERVE_FOR_STATE;
    default:
        return RESERVE_FOR_LIFE;
    }
}

static uint64_t time_of(const struct mixer_input *input, size_t frame)
{
    return input->heard_ns + frame * NS_PER_SECOND / SMAF_RATE;
}

static void post(struct mixer_input *input, size_t frame, struct notice notice)
{
    notice.input = input;
    notice.heard_ns = time_of(input, frame);
    if (ring_push(&input->outbox->ring, &notice, reserve_for(&notice)))
        input->outbox->posted = true;
}

static enum notice_type notice_type_of(const struct smaf_event *event)
{
    switch (event->type) {
    case SMAF_EVENT_LOOP:
        return NOTICE_LOOPED;
    case SMAF_EVENT_SILENCE:
        return NOTICE_SILENCED;
    case SMAF_EVENT_LED:
        return NOTICE_LED;
    case SMAF_EVENT_VIBRATION:
        return NOTICE_VIBRATION;
    default:
        return NOTICE_EVENT;
    }
}

static void on_player_event(void *context, const struct smaf_event *event)
{
    struct mixer_input *input = context;

    if (event->type >= SMAF_EVENT_SCORE && !input->outbox->all_events)
        return;
    post(input, (size_t)event->frame,
         (struct notice){
             .type = (uint8_t)notice_type_of(event), .value = event->value, .event = *event});
}

void mixer_input_begin(struct mixer_input *input, struct outbox *outbox)
{
    input->outbox = outbox;
    input->gain = -1;
    input->position_ms = smaf_player_position_ms(input->player);
    smaf_player_set_listener(input->player, on_player_event, input);
}

static void post_move(struct mixer_input *input, size_t frame, unsigned speed)
{
    input->moved = (struct notice){
        .type = NOTICE_MOVED,
        .heard_ns = time_of(input, frame),
        .value = input->position_ms,
        .speed = (uint16_t)speed,
    };
    post(input, frame, input->moved);
}

/* The control thread works the position out from the last notice, until that would be wrong. */
static void report_position(struct mixer_input *input, size_t frame)
{
    uint32_t position_ms = smaf_player_position_ms(input->player);
    uint64_t at_ns = time_of(input, frame);

    if (position_ms != input->position_ms) {
        input->position_ms = position_ms;
        input->position_ns = at_ns;
    }
    unsigned speed = input->paused || at_ns > input->position_ns + STILL_NS ? 0 : input->speed;
    int64_t elapsed_ms = (int64_t)(at_ns - input->moved.heard_ns) / (int64_t)NS_PER_MS;
    int64_t foreseen_ms = input->moved.value + elapsed_ms * input->moved.speed / 100;
    if (speed != input->moved.speed || llabs(foreseen_ms - position_ms) > POSITION_TOLERANCE_MS)
        post_move(input, frame, speed);
}

static void steer_player(struct mixer_input *input)
{
    float gain = input->controls.gain;
    unsigned speed = input->controls.speed;
    int key = input->controls.key;
    uint32_t seek_ms = atomic_exchange(&input->controls.seek_ms, MIXER_NO_SEEK);

    if (gain != input->gain)
        smaf_player_set_volume(input->player, gain, input->gate_frames ? GAIN_RAMP_MS : 0);
    if (speed != input->speed)
        smaf_player_set_speed(input->player, speed);
    if (key != input->key)
        smaf_player_set_key(input->player, key);
    input->gain = gain;
    input->speed = speed;
    input->key = key;
    if (seek_ms != MIXER_NO_SEEK && smaf_player_seek(input->player, seek_ms) == 0 && input->started)
        report_position(input, 0);
}

/* Once the gate has shut. */
static void come_to_rest(struct mixer_input *input, size_t frame)
{
    if (input->controls.stopping) {
        input->finished = true;
    } else if (input->controls.paused && !input->paused) {
        input->paused = true;
        post(input, frame, (struct notice){.type = NOTICE_PAUSED});
        report_position(input, frame);
    }
}

void mixer_input_steer(struct mixer_input *input, uint64_t heard_ns, bool audible)
{
    input->heard_ns = heard_ns;
    if (!audible)
        input->gate_frames = 0;
    steer_player(input);
    if (input->paused && !input->controls.paused && !input->controls.stopping) {
        input->paused = false;
        input->position_ns = heard_ns;
        post(input, 0, (struct notice){.type = NOTICE_RESUMED});
    }
    if (!input->gate_frames)
        come_to_rest(input, 0);
}

static void apply_envelopes(struct mixer_input *input, float *samples, size_t frames, bool closing)
{
    uint64_t fade_length = (uint64_t)input->fade_in_ms * SMAF_RATE / 1000;

    for (size_t i = 0; i < frames; i++) {
        if (closing)
            input->gate_frames--;
        else if (input->gate_frames < GATE_FRAMES)
            input->gate_frames++;
        else if (input->fade_frames == fade_length)
            return;

        float level = (float)input->gate_frames * (1.0f / (unsigned)GATE_FRAMES);
        if (input->fade_frames < fade_length)
            level *= (float)++input->fade_frames / (float)fade_length;
        samples[2 * i] *= level;
        samples[2 * i + 1] *= level;
    }
}

size_t mixer_input_render(struct mixer_input *input, float *samples,
                          const struct audio_block *block)
{
    if (input->paused || input->finished)
        return 0;
    if (!input->started) {
        input->started = true;
        input->gate_frames = GATE_FRAMES;
        input->position_ms = smaf_player_position_ms(input->player);
        input->position_ns = input->heard_ns;
        post_move(input, 0, input->speed);
        post(input, 0, (struct notice){.type = NOTICE_STARTED});
    }

    bool closing = input->controls.stopping || input->controls.paused;
    size_t wanted = closing ? MIN(block->frames, input->gate_frames) : block->frames;
    size_t frames = smaf_player_render_float(input->player, samples, wanted);
    apply_envelopes(input, samples, frames, closing);
    if (frames < wanted)
        input->finished = true;
    else if (!input->gate_frames)
        come_to_rest(input, frames);
    else
        report_position(input, frames);
    return frames;
}

void mixer_input_end(struct mixer_input *input, uint64_t heard_ns, enum input_ending ending)
{
    struct outbox *outbox = input->outbox;
    const struct notice notice = {
        .type = NOTICE_ENDED, .input = input, .heard_ns = heard_ns, .value = ending};

    /* The input may be freed from the moment that this is pushed. */
    ring_push(&outbox->ring, &notice, reserve_for(&notice));
    outbox->posted = true;
}
