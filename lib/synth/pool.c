#include "synth/pool.h"

void pool_reset(struct pool *pool, unsigned count)
{
    *pool = (struct pool){.count = count};
}

struct voice *pool_find(struct pool *pool, const struct channel *channel, int key)
{
    for (unsigned i = 0; i < pool->count; i++) {
        struct voice *voice = &pool->voices[i];

        if (voice->key_down && voice->note.channel == channel &&
            (key < 0 || voice->note.key == key))
            return voice;
    }
    return NULL;
}

struct voice *pool_oldest(struct pool *pool)
{
    struct voice *oldest = &pool->voices[0];

    for (unsigned i = 1; i < pool->count; i++) {
        struct voice *voice = &pool->voices[i];

        if (voice->key_down == oldest->key_down ? voice->order < oldest->order : oldest->key_down)
            oldest = voice;
    }
    return oldest;
}

void pool_stop(struct pool *pool, struct voice *voice)
{
    if (!voice->sounding)
        return;
    voice_cut(voice);
    pool->use.sounding &= ~(1u << voice->lane);
    pool->use.four_operators &= ~(1u << voice->lane);
}

void pool_claim(struct pool *pool, struct voice *voice, bool four_operators)
{
    pool_stop(pool, voice);
    voice->key_down = true;
    voice->pending_offs = 0;
    voice->order = ++pool->order;
    voice->lane = (unsigned)__builtin_ctz(~pool->use.sounding);
    pool->by_lane[voice->lane] = voice;
    pool->use.sounding |= 1u << voice->lane;
    pool->use.four_operators |= (uint32_t)four_operators << voice->lane;
}

void pool_key_up(struct pool *pool, struct voice *voice, uint64_t now)
{
    voice->key_down = false;
    voice->order = ++pool->order;
    if (voice->sounding)
        voice_release(voice, now);
}

uint64_t pool_advance(struct pool *pool, uint64_t now)
{
    uint64_t next = ENVELOPE_NEVER;
    struct voice *voice;

    POOL_FOR_EACH_SOUNDING (voice, pool) {
        if (voice->stage_end <= now && !voice_advance(voice, now))
            pool_stop(pool, voice);
        else if (voice->stage_end < next)
            next = voice->stage_end;
    }
    return next;
}

void pool_relevel(struct pool *pool)
{
    struct voice *voice;

    POOL_FOR_EACH_SOUNDING (voice, pool)
        voice_relevel(voice);
}
