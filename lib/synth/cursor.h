/* A place in a recorded wave, and reading on from it at any speed. For PCM voices and streams. */
#pragma once

#include "synth/span.h"

struct wave_cursor {
    const int16_t *samples;
    unsigned stride;      /* 2 to read one side of a stereo wave */
    uint32_t length;      /* nothing is read from this sample on; at least 1 */
    uint32_t loop_length; /* how many samples at the end repeat; with 0 the last one is held */
    uint64_t position;    /* with POSITION_BITS of fraction */
};

/*
 * Writes `frames` samples, up to a page, and moves on by `step` for each. It may write a cell more.
 * `amplitudes`, which scale the samples, may be NULL.
 */
void cursor_read(struct wave_cursor *cursor, const struct kernel *kernel, int16_t *out,
                 const int16_t *amplitudes, uint32_t step, unsigned frames);

/* Moves on by a distance that has POSITION_BITS of fraction. */
void cursor_advance(struct wave_cursor *cursor, uint64_t distance);

/* True once it gives the last sample for ever. */
static inline bool cursor_is_held(const struct wave_cursor *cursor)
{
    return !cursor->loop_length && cursor->position >> POSITION_BITS >= cursor->length - 1;
}

static inline int16_t cursor_last_sample(const struct wave_cursor *cursor)
{
    return cursor->samples[(size_t)(cursor->length - 1) * cursor->stride];
}

static inline bool cursor_holds_zero(const struct wave_cursor *cursor)
{
    return cursor_is_held(cursor) && !cursor_last_sample(cursor);
}
