#include "daemon/audio/track.h"

#include <stdlib.h>

#include "base/limits.h"
#include "base/macros.h"
#include "daemon/clock.h"
#include "player/player.h"

#define GATE_FRAMES (SMAF_RATE / 200) /* 5 ms */
#define GAIN_RAMP_MS 20

/* A position that has not changed for this long stands still, even at the lowest speed. */
#define STILL_NS (5 * NS_PER_MS)
#define POSITION_TOLERANCE_MS 3

/* Room in the outbox that a flood of notices leaves for those that matter more. */
#define RESERVE_FOR_LIFE (2 * (size_t)LIMIT_PLAYBACKS)
#define RESERVE_FOR_STATE (8 * (size_t)LIMIT_PLAYBACKS)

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

static uint64_t time_of(const struct track *track, size_t frame)
{
    return track->heard_ns + frame * NS_PER_SECOND / SMAF_RATE;
}

static void post(struct track *track, size_t frame, struct notice notice)
{
    notice.track = track;
    notice.heard_ns = time_of(track, frame);
    if (ring_push(&track->outbox->ring, &notice, reserve_for(&notice)))
        track->outbox->posted = true;
}

static void on_player_notice(void *context, const struct player_notice *heard)
{
    static const uint8_t types[] = {
        [PLAYER_EVENT] = NOTICE_EVENT,         [PLAYER_LOOPED] = NOTICE_LOOPED,
        [PLAYER_SILENCED] = NOTICE_SILENCED,   [PLAYER_LED] = NOTICE_LED,
        [PLAYER_VIBRATION] = NOTICE_VIBRATION,
    };
    struct track *track = context;

    if (heard->type == PLAYER_EVENT && heard->event->type < EVENT_USER &&
        !track->outbox->all_events)
        return;
    post(track, heard->frame,
         (struct notice){.type = types[heard->type], .value = heard->value, .event = heard->event});
}

void track_begin(struct track *track, struct outbox *outbox)
{
    track->outbox = outbox;
    track->gain = -1;
    track->position_ms = smaf_player_position_ms(track->player);
    player_listen(track->player, on_player_notice, track);
}

static void post_move(struct track *track, size_t frame, unsigned speed)
{
    track->moved = (struct notice){
        .type = NOTICE_MOVED,
        .heard_ns = time_of(track, frame),
        .value = track->position_ms,
        .speed = (uint16_t)speed,
    };
    post(track, frame, track->moved);
}

/* The control thread works the position out from the last notice, until that would be wrong. */
static void report_position(struct track *track, size_t frame)
{
    uint32_t position_ms = smaf_player_position_ms(track->player);
    uint64_t at_ns = time_of(track, frame);

    if (position_ms != track->position_ms) {
        track->position_ms = position_ms;
        track->position_ns = at_ns;
    }
    unsigned speed = track->paused || at_ns > track->position_ns + STILL_NS ? 0 : track->speed;
    int64_t elapsed_ms = (int64_t)(at_ns - track->moved.heard_ns) / (int64_t)NS_PER_MS;
    int64_t foreseen_ms = track->moved.value + elapsed_ms * track->moved.speed / 100;
    if (speed != track->moved.speed || llabs(foreseen_ms - position_ms) > POSITION_TOLERANCE_MS)
        post_move(track, frame, speed);
}

static void steer_player(struct track *track)
{
    float gain = track->controls.gain;
    unsigned speed = track->controls.speed;
    int key = track->controls.key;
    uint32_t seek_ms = atomic_exchange(&track->controls.seek_ms, TRACK_NO_SEEK);

    if (gain != track->gain)
        smaf_player_set_volume(track->player, gain, track->gate_frames ? GAIN_RAMP_MS : 0);
    if (speed != track->speed)
        smaf_player_set_speed(track->player, speed);
    if (key != track->key)
        smaf_player_set_key(track->player, key);
    track->gain = gain;
    track->speed = speed;
    track->key = key;
    if (seek_ms != TRACK_NO_SEEK && smaf_player_seek(track->player, seek_ms) == 0 && track->started)
        report_position(track, 0);
}

/* Once the gate has shut. */
static void come_to_rest(struct track *track, size_t frame)
{
    if (track->controls.stopping) {
        track->finished = true;
    } else if (track->controls.paused && !track->paused) {
        track->paused = true;
        post(track, frame, (struct notice){.type = NOTICE_PAUSED});
        report_position(track, frame);
    }
}

void track_steer(struct track *track, uint64_t heard_ns, bool audible)
{
    track->heard_ns = heard_ns;
    if (!audible)
        track->gate_frames = 0;
    steer_player(track);
    if (track->paused && !track->controls.paused && !track->controls.stopping) {
        track->paused = false;
        track->position_ns = heard_ns;
        post(track, 0, (struct notice){.type = NOTICE_RESUMED});
    }
    if (!track->gate_frames)
        come_to_rest(track, 0);
}

static void apply_envelopes(struct track *track, float *samples, size_t frames, bool closing)
{
    uint64_t fade_length = (uint64_t)track->fade_in_ms * SMAF_RATE / 1000;

    for (size_t i = 0; i < frames; i++) {
        if (closing)
            track->gate_frames--;
        else if (track->gate_frames < GATE_FRAMES)
            track->gate_frames++;
        else if (track->fade_frames == fade_length)
            return;

        float level = (float)track->gate_frames * (1.0f / (unsigned)GATE_FRAMES);
        if (track->fade_frames < fade_length)
            level *= (float)++track->fade_frames / (float)fade_length;
        samples[2 * i] *= level;
        samples[2 * i + 1] *= level;
    }
}

size_t track_render(struct track *track, float *samples, const struct audio_block *block)
{
    if (track->paused || track->finished)
        return 0;
    if (!track->started) {
        track->started = true;
        track->gate_frames = GATE_FRAMES;
        track->position_ms = smaf_player_position_ms(track->player);
        track->position_ns = track->heard_ns;
        post_move(track, 0, track->speed);
        post(track, 0, (struct notice){.type = NOTICE_STARTED});
    }

    bool closing = track->controls.stopping || track->controls.paused;
    size_t wanted = closing ? MIN(block->frames, track->gate_frames) : block->frames;
    size_t frames = smaf_player_render_float(track->player, samples, wanted);
    apply_envelopes(track, samples, frames, closing);
    if (frames < wanted)
        track->finished = true;
    else if (!track->gate_frames)
        come_to_rest(track, frames);
    else
        report_position(track, frames);
    return frames;
}

void track_end(struct track *track, uint64_t heard_ns)
{
    struct outbox *outbox = track->outbox;
    const struct notice notice = {.type = NOTICE_ENDED, .track = track, .heard_ns = heard_ns};

    /* The track may be freed from the moment that this is pushed. */
    ring_push(&outbox->ring, &notice, reserve_for(&notice));
    outbox->posted = true;
}
