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

struct voice *pool_oldest(struct pool *pool, bool spares_last)
{
    struct voice *oldest = &pool->voices[0];

    for (unsigned i = 1; i < pool->count - spares_last; i++) {
        struct voice *voice = &pool->voices[i];

        if (voice->key_down == oldest->key_down ? voice->order < oldest->order : oldest->key_down)
            oldest = voice;
    }
    return oldest;
}

void pool_stop(struct pool *pool, struct voice *voice)
{
    voice->sounding = false;
    pool->sounding &= ~(1u << (voice - pool->voices));
}

void pool_claim(struct pool *pool, struct voice *voice)
{
    voice->key_down = true;
    voice->pending_offs = 0;
    voice->order = ++pool->order;
    pool->sounding |= 1u << (voice - pool->voices);
}

void pool_key_up(struct pool *pool, struct voice *voice, uint64_t now)
{
    voice->key_down = false;
    voice->order = ++pool->order;
    if (voice->sounding)
        voice_release(voice, now);
}
