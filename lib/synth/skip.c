/* Moves the chip on in time without rendering, at a cost that does not grow with the time. */
#include <math.h>

#include "base/macros.h"
#include "synth/state.h"

/* The envelope must stay in its stage. The kernel's rounding is left out, and so is the LFO. */
static void skip_level(const struct envelope *envelope, uint64_t frames)
{
    const struct operator_lanes *lanes = envelope->lanes;
    unsigned lane = envelope->lane;
    double factor = pow(ldexp(lanes->multiplier[lane], -MULTIPLIER_BITS), (double)frames);
    double level = lanes->level[lane] * factor + (double)lanes->increment[lane] * (double)frames;

    envelope->lanes->level[lane] = (uint32_t)fmin(level, LEVEL_FULL);
}

static void skip_position(struct pcm_lanes *pcm, unsigned lane, uint64_t frames)
{
    uint64_t position =
        pcm->reader.phase[lane] + frames * MIN(pcm->reader.step[lane], PCM_STEP_MAX);
    uint64_t end = ((uint64_t)pcm->last[lane] + 1) << POSITION_BITS;
    uint32_t span = pcm->loop_span[lane];

    if (position >= end)
        position = span ? end - span + (position - end) % span : pcm->last[lane] << POSITION_BITS;
    pcm->reader.phase[lane] = (uint32_t)position;
}

static void skip_phases(const struct voice *voice, uint64_t frames)
{
    for (unsigned i = 0; i < voice->operator_count; i++) {
        struct operator_lanes *lanes = voice->envelopes[i].lanes;

        lanes->phase[voice->lane] += (uint32_t)(frames * lanes->step[voice->lane]);
    }
}

/* False if the voice falls silent on the way. */
static bool skip_envelopes(struct voice *voice, uint64_t now, uint64_t then)
{
    while (now < then) {
        uint64_t next = CLAMP(voice->stage_end, now, then);

        for (unsigned i = 0; i < voice->operator_count; i++)
            skip_level(&voice->envelopes[i], next - now);
        now = next;
        if (voice->stage_end <= now && !voice_advance(voice, now))
            return false;
    }
    return true;
}

static void skip_pool(struct synth *synth, struct pool *pool, uint64_t frames)
{
    struct voice *voice;

    POOL_FOR_EACH_SOUNDING (voice, pool) {
        if (!skip_envelopes(voice, synth->clock.now, synth->clock.now + frames))
            pool_stop(pool, voice);
        else if (voice->wave)
            skip_position(&synth->pcm_lanes, voice->lane, frames);
        else
            skip_phases(voice, frames);
    }
}

static void end_glides(struct synth *synth)
{
    for (; synth->gliding; synth->gliding &= synth->gliding - 1)
        channel_settle(&synth->channels[__builtin_ctzll(synth->gliding)]);
    pool_relevel(&synth->fm);
    pool_relevel(&synth->pcm);
}

void synth_skip(struct synth *synth, uint64_t frames)
{
    streams_skip(&synth->streams, frames);
    skip_pool(synth, &synth->fm, frames);
    skip_pool(synth, &synth->pcm, frames);
    if (synth->gliding)
        end_glides(synth);
    render_pass_time(&synth->clock, frames);
    synth->stage_end = 0;
}
