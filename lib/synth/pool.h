/*
 * The FM voices, or the PCM voices. Which voice a note takes decides what it cuts off, and follows
 * the chip. Which lane it gets is free, so sounding voices are packed into the lowest.
 */
#pragma once

#include "synth/voice.h"

struct pool {
    struct voice voices[LANES];
    unsigned count;
    uint64_t order;
    struct lane_use use;
    struct voice *by_lane[LANES];
};

/* Visits the voices that sound. The body may stop the one that it is given. */
#define POOL_FOR_EACH_SOUNDING(voice, pool)                                                        \
    for (uint32_t rest = (pool)->use.sounding;                                                     \
         rest && ((voice) = (pool)->by_lane[__builtin_ctz(rest)]); rest &= rest - 1)

void pool_reset(struct pool *pool, unsigned count);

/* The voice whose key is down on this channel: that key, or any if `key` is negative. */
struct voice *pool_find(struct pool *pool, const struct channel *channel, int key);

/* The voice that has been up for longest, even if it still rings; else the oldest note's. */
struct voice *pool_oldest(struct pool *pool);

/* Cuts off what the voice was playing, presses its key and gives it a lane. */
void pool_claim(struct pool *pool, struct voice *voice, bool four_operators);

void pool_key_up(struct pool *pool, struct voice *voice, uint64_t now);

/* Silences a voice at once, and frees its lane. */
void pool_stop(struct pool *pool, struct voice *voice);

/* Moves on the envelopes that are due, and returns the frame at which the next one is. */
uint64_t pool_advance(struct pool *pool, uint64_t now);

/* After the channels' gains have moved. */
void pool_relevel(struct pool *pool);
