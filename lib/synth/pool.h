/*
 * The FM voices, or the PCM voices. Which voice a note takes decides what it cuts off, and follows
 * the chip.
 */
#pragma once

#include "synth/voice.h"

#define POOL_VOICES 32

struct pool {
    struct voice voices[POOL_VOICES];
    unsigned count;
    uint64_t order;
    uint32_t sounding; /* a bit for each voice */
};

/* Visits the voices that sound. The body may stop the one that it is given. */
#define POOL_FOR_EACH_SOUNDING(voice, pool)                                                        \
    for (uint32_t rest = (pool)->sounding;                                                         \
         rest && ((voice) = &(pool)->voices[__builtin_ctz(rest)], true); rest &= rest - 1)

void pool_reset(struct pool *pool, unsigned count);

static inline struct voice *pool_last(struct pool *pool)
{
    return &pool->voices[pool->count - 1];
}

/* The voice whose key is down on this channel: that key, or any if `key` is negative. */
struct voice *pool_find(struct pool *pool, const struct channel *channel, int key);

/* The voice that has been up for longest, even if it still rings; else the oldest note's. */
struct voice *pool_oldest(struct pool *pool, bool spares_last);

/* Presses the voice's key, and counts it as sounding. voice_start cuts off what it was playing. */
void pool_claim(struct pool *pool, struct voice *voice);

void pool_key_up(struct pool *pool, struct voice *voice, uint64_t now);

/* Silences a voice at once. */
void pool_stop(struct pool *pool, struct voice *voice);
