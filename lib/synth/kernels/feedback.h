/*
 * feed_back, which is the same scalar code in every kernel. A frame takes about 12 cycles from one
 * sample to the next, and a vector gather alone takes 25. The processor fills the wait with the
 * other loops. A kernel's file defines TARGET first.
 */
#pragma once

#include "synth/kernels/kernel.h"

#define INLINE TARGET static inline __attribute__((always_inline))
#define UNROLLED _Pragma("GCC unroll 16") for

/*
 * The chip shifts the sum of the two samples down and adds it to the phase. Shifting the phase up
 * gives the same index, and leaves less to do once `last` is known.
 */
INLINE int32_t next_sample(const struct feedback_loop *loop, size_t frame, int32_t before_last,
                           int32_t last)
{
    int32_t early = (loop->phases[frame] << loop->shift >> PHASE_TO_SUM_SHIFT) + before_last;
    unsigned shift = loop->shift + PHASE_TO_INDEX_SHIFT - PHASE_TO_SUM_SHIFT;

    __asm__("" : "+r"(early)); /* keeps the compiler from adding `last` first */

    int32_t sample = loop->table[(uint32_t)(early + last) >> shift & (SHAPE_LENGTH - 1)];

    return sample * loop->amplitudes[frame] >> AMPLITUDE_BITS;
}

INLINE void feed_back_loops(const struct feedback_loop *restrict loops, const size_t count,
                            size_t from, size_t to)
{
    int32_t before_last[FEEDBACK_LOOPS], last[FEEDBACK_LOOPS];

    UNROLLED (size_t i = 0; i < count; i++) {
        before_last[i] = (loops[i].out + from)[-2];
        last[i] = (loops[i].out + from)[-1];
    }
    for (size_t frame = from; frame < to; frame++) {
        UNROLLED (size_t i = 0; i < count; i++) {
            int32_t sample = next_sample(&loops[i], frame, before_last[i], last[i]);

            loops[i].out[frame] = (int16_t)sample;
            before_last[i] = last[i];
            last[i] = sample;
        }
    }
}

TARGET static void feed_back(const struct feedback_loop *loops, size_t count, size_t from,
                             size_t to)
{
    if (count == 1)
        feed_back_loops(loops, 1, from, to);
    else if (count == 2)
        feed_back_loops(loops, 2, from, to);
    else if (count == 3)
        feed_back_loops(loops, 3, from, to);
    else
        feed_back_loops(loops, FEEDBACK_LOOPS, from, to);
}
