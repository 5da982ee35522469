#include "player/player.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "player/fader.h"
#include "player/timeline.h"

#define BLOCK_FRAMES 1024
#define TAIL_FRAMES 256
#define PAN_RAMP_MS 5
#define MAX_GAIN 1000.0F

struct smaf_player {
    struct timeline timeline;
    struct fader fader;

    uint32_t from_ms, to_ms; /* what a pass plays, from the head of the sequence */
    unsigned loops, passes;
    uint64_t gap_frames, gap_frames_left;
    bool started; /* something has been rendered */
    bool ended;

    /* What sounded at the last jump, fading out. It is laid over what follows. */
    int32_t tail[TAIL_FRAMES * 2];
    size_t tail_frames_left;

    _Alignas(64) int32_t block[BLOCK_FRAMES * 2];
};

int smaf_player_new(struct smaf_player **player, const struct smaf_document *document,
                    const struct smaf_bank *bank)
{
    struct synth_config config = {document->chip, document->fm_voices, bank};
    struct synth *synth = synth_new(&config);
    struct smaf_player *made = aligned_alloc(_Alignof(struct smaf_player), sizeof(*made));

    *player = NULL;
    if (!synth || !made) {
        synth_free(synth);
        free(made);
        return -ENOMEM;
    }
    *made = (struct smaf_player){
        .from_ms = document->start_ms,
        .to_ms = document->stop_ms,
        .loops = 1,
        .gap_frames_left = (uint64_t)document->lead_in_ms * FRAMES_PER_MS,
    };
    timeline_init(&made->timeline, document, synth);
    fader_init(&made->fader);
    *player = made;
    return 0;
}

void smaf_player_free(struct smaf_player *player)
{
    if (!player)
        return;
    synth_free(player->timeline.synth);
    free(player);
}

static void add_tail(struct smaf_player *player, int32_t *sum, size_t frames)
{
    const int32_t *tail = player->tail + (TAIL_FRAMES - player->tail_frames_left) * 2;

    frames = MIN(frames, player->tail_frames_left);
    for (size_t i = 0; i < frames * 2; i++)
        sum[i] += tail[i];
    player->tail_frames_left -= frames;
}

/*
 * Every pass starts from a reset chip, so all sound alike. To spare the click, the chip first runs
 * on a little into the tail.
 */
static void jump(struct smaf_player *player, uint32_t time_ms)
{
    if (player->started && !player->ended) {
        int32_t ahead[TAIL_FRAMES * 2];

        synth_render(player->timeline.synth, ahead, TAIL_FRAMES);
        add_tail(player, ahead, TAIL_FRAMES);
        for (int i = 0; i < TAIL_FRAMES * 2; i++)
            player->tail[i] = (int32_t)((int64_t)ahead[i] * (TAIL_FRAMES - i / 2) / TAIL_FRAMES);
        player->tail_frames_left = TAIL_FRAMES;
        timeline_silence(&player->timeline);
    }
    timeline_jump(&player->timeline, time_ms);
    player->gap_frames_left = 0;
    player->ended = false;
}

static uint32_t end_of_pass_ms(const struct smaf_player *player)
{
    bool last = player->loops != SMAF_LOOP_FOREVER && player->passes + 1 >= player->loops;

    return player->to_ms + (last ? player->timeline.document->ring_out_ms : 0);
}

static void finish_pass(struct smaf_player *player)
{
    struct timeline *timeline = &player->timeline;
    uint64_t overshoot = (timeline->now - player->to_ms * STEPS_PER_MS) % STEPS_PER_MS;

    if (player->to_ms == timeline->document->stop_ms)
        timeline_close(timeline, player->to_ms);
    player->passes++;
    if (player->to_ms <= player->from_ms ||
        (player->loops != SMAF_LOOP_FOREVER && player->passes >= player->loops)) {
        timeline_silence(timeline);
        synth_reset(timeline->synth);
        player->tail_frames_left = 0;
        player->ended = true;
        return;
    }
    jump(player, player->from_ms);
    timeline->now += overshoot; /* part of a frame, which would add up to drift */
    player->gap_frames_left = player->gap_frames;
    timeline_notify(timeline, PLAYER_LOOPED, player->passes);
}

/* Fills the block as far as the next thing that happens. Returns 0 only at the end. */
static size_t render_block(struct smaf_player *player, size_t frames)
{
    struct timeline *timeline = &player->timeline;

    if (!player->ended && timeline_frames_until(timeline, end_of_pass_ms(player)) == 0)
        finish_pass(player);
    if (player->ended)
        return 0;

    if (player->gap_frames_left > 0) {
        frames = (size_t)MIN(frames, player->gap_frames_left);
        memset(player->block, 0, frames * 2 * sizeof(player->block[0]));
        player->gap_frames_left -= frames;
    } else {
        uint64_t to_event = timeline_dispatch(timeline);
        uint64_t to_end = timeline_frames_until(timeline, end_of_pass_ms(player));

        frames = (size_t)MIN(frames, MIN(to_event, to_end));
        synth_render(timeline->synth, player->block, frames);
        timeline_advance(timeline, frames);
    }
    add_tail(player, player->block, frames);
    player->started = true;
    return frames;
}

/* One of the two outputs is NULL. */
static size_t render(struct smaf_player *player, int16_t *integers, float *floats, size_t frames)
{
    size_t done = 0;

    while (done < frames) {
        player->timeline.notice_frame = done;
        size_t count = render_block(player, MIN(frames - done, BLOCK_FRAMES));

        if (count == 0)
            break;
        if (integers)
            fader_to_int16(&player->fader, player->block, integers + done * 2, count);
        else
            fader_to_float(&player->fader, player->block, floats + done * 2, count);
        done += count;
    }
    player->timeline.notice_frame = 0;
    return done;
}

size_t smaf_player_render(struct smaf_player *player, int16_t *samples, size_t frames)
{
    return render(player, samples, NULL, frames);
}

size_t smaf_player_render_float(struct smaf_player *player, float *samples, size_t frames)
{
    return render(player, NULL, samples, frames);
}

void smaf_player_set_loops(struct smaf_player *player, unsigned count, uint32_t gap_ms)
{
    player->loops = count;
    player->gap_frames = (uint64_t)gap_ms * FRAMES_PER_MS;
}

void smaf_player_set_volume(struct smaf_player *player, float gain, uint32_t ramp_ms)
{
    ramp_start(&player->fader.volume, isnan(gain) ? 0 : CLAMP(gain, 0, MAX_GAIN),
               (uint64_t)ramp_ms * FRAMES_PER_MS);
}

void smaf_player_set_pan(struct smaf_player *player, float pan)
{
    ramp_start(&player->fader.pan, isnan(pan) ? 0 : CLAMP(pan, -1, 1),
               player->started ? PAN_RAMP_MS * FRAMES_PER_MS : 0);
}

int smaf_player_set_speed(struct smaf_player *player, unsigned percent)
{
    if (percent < MIN_SPEED_PERCENT || percent > MAX_SPEED_PERCENT)
        return -EINVAL;
    player->timeline.speed_percent = percent;
    return 0;
}

int smaf_player_set_key(struct smaf_player *player, int semitones)
{
    if (semitones < -MAX_KEY_SEMITONES || semitones > MAX_KEY_SEMITONES)
        return -EINVAL;
    timeline_set_key(&player->timeline, semitones);
    return 0;
}

int smaf_player_set_phrase(struct smaf_player *player, const char *name)
{
    const struct smaf_document *document = player->timeline.document;

    for (size_t i = 0; i < document->phrase_count; i++) {
        const struct phrase *phrase = &document->phrases[i];

        if (strcmp(phrase->name, name) == 0) {
            player->from_ms = phrase->start_ms;
            player->to_ms = MAX(phrase->stop_ms, phrase->start_ms);
            jump(player, player->from_ms);
            return 0;
        }
    }
    return -ENOENT;
}

int smaf_player_seek(struct smaf_player *player, uint32_t position_ms)
{
    uint64_t time_ms = (uint64_t)player->timeline.document->start_ms + position_ms;

    if (time_ms > player->to_ms)
        return -EINVAL;
    jump(player, MAX((uint32_t)time_ms, player->from_ms));
    return 0;
}

uint32_t smaf_player_position_ms(const struct smaf_player *player)
{
    uint32_t time_ms = (uint32_t)(player->timeline.now / STEPS_PER_MS);
    uint32_t start_ms = player->timeline.document->start_ms;

    return MAX(MIN(time_ms, player->to_ms), start_ms) - start_ms;
}

void player_listen(struct smaf_player *player, player_listener *listener, void *context)
{
    player->timeline.listener = listener;
    player->timeline.context = context;
}

unsigned player_active_voices(const struct smaf_player *player)
{
    return synth_active_voices(player->timeline.synth);
}
