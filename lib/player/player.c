/* The public player: a transport, a fader and, at another rate than the chip's, a resampler. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include <smaf/player.h>

#include "player/fader.h"
#include "player/resampler.h"
#include "player/transport.h"

#define PAN_RAMP_MS 5
#define RESAMPLED_BLOCK_FRAMES 256
/* In an endless rendering: days, and few enough of the shortest passes to count. */
#define FARTHEST_SEEK_FRAME (UINT64_C(1) << 36)

struct smaf_player {
    struct transport transport;
    struct fader fader;
    unsigned rate;
    struct resampler *resampler; /* NULL at SMAF_RATE */
    uint64_t call_frame;         /* the resampler's count of output when this render call began */
    bool has_rendered;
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
    *made = (struct smaf_player){.rate = SMAF_RATE};
    transport_init(&made->transport, document, synth);
    fader_init(&made->fader);
    *player = made;
    return 0;
}

void smaf_player_free(struct smaf_player *player)
{
    if (!player)
        return;
    synth_free(player->transport.timeline.synth);
    resampler_free(player->resampler);
    free(player);
}

/* The frames of output that the transport has played into the resampler. */
static uint64_t frames_played(const struct smaf_player *player)
{
    return frames_at_rate(resampler_frames_in(player->resampler), SMAF_RATE, player->rate);
}

static void time_reports_by_resampler(struct smaf_player *player)
{
    uint64_t frame = frames_played(player);

    player->transport.timeline.reporter.frame = frame - MIN(frame, player->call_frame);
}

static size_t feed_resampler(void *context, float *samples, size_t frames)
{
    struct smaf_player *player = context;

    time_reports_by_resampler(player);
    frames = transport_render(&player->transport, frames);
    fader_to_float(&player->fader, player->transport.block, samples, frames);
    return frames;
}

/* One of the two outputs is NULL. Returns 0 only at the end. */
static size_t render_block(struct smaf_player *player, int16_t *integers, float *floats,
                           size_t frames)
{
    if (!player->resampler) {
        frames = transport_render(&player->transport, frames);
        if (integers)
            fader_to_int16(&player->fader, player->transport.block, integers, frames);
        else
            fader_to_float(&player->fader, player->transport.block, floats, frames);
        return frames;
    }
    if (floats)
        return resampler_render(player->resampler, floats, frames);

    float block[RESAMPLED_BLOCK_FRAMES * 2];

    frames = resampler_render(player->resampler, block, MIN(frames, RESAMPLED_BLOCK_FRAMES));
    floats_to_int16(block, integers, frames);
    return frames;
}

static void end_call(struct smaf_player *player)
{
    player->transport.timeline.reporter.frame = 0;
    if (player->resampler) {
        player->call_frame = resampler_frames_out(player->resampler);
        time_reports_by_resampler(player);
    }
}

static size_t render(struct smaf_player *player, int16_t *integers, float *floats, size_t frames)
{
    size_t done = 0;

    for (size_t count = 1; done < frames && count > 0; done += count) {
        player->transport.timeline.reporter.frame = done;
        count = render_block(player, integers ? integers + done * 2 : NULL,
                             floats ? floats + done * 2 : NULL, frames - done);
    }
    player->has_rendered |= done > 0;
    end_call(player);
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

int smaf_player_set_rate(struct smaf_player *player, unsigned rate)
{
    struct resampler *resampler = NULL;

    if (rate < SMAF_MIN_RATE || rate > SMAF_MAX_RATE)
        return -EINVAL;
    if (player->has_rendered)
        return -EBUSY;
    if (rate != SMAF_RATE) {
        resampler = resampler_new(rate, RESAMPLER_READS_AHEAD, feed_resampler, player);
        if (!resampler)
            return -ENOMEM;
    }
    resampler_free(player->resampler);
    player->resampler = resampler;
    player->rate = rate;
    end_call(player);
    return 0;
}

unsigned smaf_player_latency(const struct smaf_player *player)
{
    return player->resampler ? resampler_latency(player->resampler) : 0;
}

void smaf_player_set_loops(struct smaf_player *player, unsigned count, uint32_t gap_ms)
{
    player->transport.plan.loops = count;
    player->transport.plan.gap_frames = (uint64_t)gap_ms * FRAMES_PER_MS;
    transport_replan(&player->transport);
}

void smaf_player_set_all_tracks(struct smaf_player *player, bool all)
{
    player->transport.plan.all_tracks = all;
    transport_replan(&player->transport);
}

void smaf_player_set_volume(struct smaf_player *player, float gain, uint32_t ramp_ms)
{
    fader_set_volume(&player->fader, gain, ramp_ms);
}

void smaf_player_set_pan(struct smaf_player *player, float pan)
{
    fader_set_pan(&player->fader, pan, player->has_rendered ? PAN_RAMP_MS : 0);
}

int smaf_player_set_speed(struct smaf_player *player, unsigned percent)
{
    if (percent < SMAF_MIN_SPEED_PERCENT || percent > SMAF_MAX_SPEED_PERCENT)
        return -EINVAL;
    player->transport.plan.speed_percent = percent;
    transport_replan(&player->transport);
    return 0;
}

int smaf_player_set_key(struct smaf_player *player, int semitones)
{
    if (semitones < -SMAF_MAX_KEY_SEMITONES || semitones > SMAF_MAX_KEY_SEMITONES)
        return -EINVAL;
    timeline_set_key(&player->transport.timeline, semitones);
    return 0;
}

void smaf_player_set_muted(struct smaf_player *player, uint64_t channels)
{
    timeline_set_muted(&player->transport.timeline, channels);
}

static void seek(struct smaf_player *player, uint32_t time_ms)
{
    if (player->resampler && (player->transport.ended || !player->has_rendered)) {
        resampler_restart(player->resampler);
        end_call(player);
    }
    transport_seek(&player->transport, time_ms);
}

int smaf_player_set_phrase(struct smaf_player *player, const char *name)
{
    struct plan *plan = &player->transport.plan;

    for (size_t i = 0; i < plan->document->phrase_count; i++) {
        const struct phrase *phrase = &plan->document->phrases[i];

        if (strcmp(phrase->name, name) == 0) {
            plan->phrase = phrase;
            transport_replan(&player->transport);
            seek(player, phrase->start_ms);
            return 0;
        }
    }
    return -ENOENT;
}

int smaf_player_seek(struct smaf_player *player, uint32_t position_ms)
{
    uint64_t time_ms = (uint64_t)player->transport.plan.document->start_ms + position_ms;

    if (time_ms > plan_end_ms(&player->transport.plan))
        return -EINVAL;
    seek(player, (uint32_t)time_ms);
    return 0;
}

/* The resampler's filter must hold the sound from before the frame. */
static void seek_through_resampler(struct smaf_player *player, uint64_t frame)
{
    uint64_t first = resampler_restart_frame(player->resampler, frame);
    float unheard[RESAMPLED_BLOCK_FRAMES * 2];
    uint64_t left = frame - first;

    resampler_restart(player->resampler);
    player->call_frame = left;
    time_reports_by_resampler(player);
    transport_seek_frame(&player->transport, frames_at_rate(first, player->rate, SMAF_RATE),
                         frames_at_rate(frame, player->rate, SMAF_RATE));
    for (size_t count = 1; left > 0 && count > 0; left -= count)
        count =
            resampler_render(player->resampler, unheard, (size_t)MIN(left, RESAMPLED_BLOCK_FRAMES));
    end_call(player);
}

int smaf_player_seek_frame(struct smaf_player *player, uint64_t frame)
{
    if (frame > smaf_player_length(player) || frame > FARTHEST_SEEK_FRAME)
        return -EINVAL;
    if (player->resampler)
        seek_through_resampler(player, frame);
    else
        transport_seek_frame(&player->transport, frame, frame);
    return 0;
}

uint32_t smaf_player_position_ms(const struct smaf_player *player)
{
    uint32_t time_ms = timeline_now_ms(&player->transport.timeline);
    uint32_t start_ms = player->transport.plan.document->start_ms;

    return MAX(MIN(time_ms, player->transport.pass.to_ms), start_ms) - start_ms;
}

uint64_t smaf_player_length(const struct smaf_player *player)
{
    uint64_t frames = transport_length(&player->transport);

    return frames == SMAF_LENGTH_ENDLESS ? frames : frames_at_rate(frames, SMAF_RATE, player->rate);
}

uint64_t smaf_player_position(const struct smaf_player *player)
{
    uint64_t frame =
        frames_at_rate(transport_position(&player->transport), SMAF_RATE, player->rate);
    uint64_t ahead =
        player->resampler ? frames_played(player) - resampler_frames_out(player->resampler) : 0;

    return frame - MIN(frame, ahead);
}

void smaf_player_set_listener(struct smaf_player *player, smaf_listener *listener, void *context)
{
    player->transport.timeline.reporter.listener = listener;
    player->transport.timeline.reporter.context = context;
}

unsigned smaf_player_voices(const struct smaf_player *player)
{
    return synth_active_voices(player->transport.timeline.synth);
}
