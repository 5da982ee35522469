/* Moves the chip on in time without rendering, at a cost that does not grow with the time. */
#include "synth/state.h"

static void skip_pool(struct pool *pool, uint64_t now, uint64_t frames)
{
    struct voice *voice;

    POOL_FOR_EACH_SOUNDING (voice, pool) {
        voice_skip(voice, now, frames);
        if (voice_has_ended(voice, now + frames))
            pool_stop(pool, voice);
    }
}

static void relevel_voices(struct pool *pool)
{
    struct voice *voice;

    POOL_FOR_EACH_SOUNDING (voice, pool)
        voice_relevel(voice);
}

static void end_glides(struct synth *synth)
{
    for (; synth->gliding; synth->gliding &= synth->gliding - 1)
        channel_settle(&synth->channels[__builtin_ctzll(synth->gliding)]);
    relevel_voices(&synth->fm);
    relevel_voices(&synth->pcm);
}

void synth_skip(struct synth *synth, uint64_t frames)
{
    streams_skip(&synth->streams, frames);
    skip_pool(&synth->fm, synth->now, frames);
    skip_pool(&synth->pcm, synth->now, frames);
    if (synth->gliding)
        end_glides(synth);
    synth->now += frames;
}
