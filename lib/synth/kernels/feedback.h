/*
 * feed_back, which is the same scalar code in every kernel. A frame takes about 12 cycles from one
 * sample to the next, and a vector gather alone takes 25. The processor fills the wait with the
 * other loops. A kernel's file defines TARGET first.
 */
#pragma once

#include <string.h>

#include "base/macros.h"
#include "synth/kernels/kernel.h"

#define INLINE TARGET static inline __attribute__((always_inline))
#define UNROLLED _Pragma("GCC unroll 16") for

/*
 * A millisecond of one loop, copied to the stack. There it needs no register to point at it, and
 * all that does not wait for the last sample has been done in vectors.
 */
struct stretch {
    int32_t phases[MS_FRAMES], amplitudes[MS_FRAMES];
    int16_t out[MS_FRAMES];
    const int16_t *table;
    unsigned index_shift;
};

/*
 * The chip shifts the sum of the two samples down and adds it to the phase. Shifting the phase up
 * gives the same index, and leaves less to do once the last sample is known.
 */
INLINE void load_stretch(struct stretch *restrict stretch, const uint16_t *restrict phases,
                         const int16_t *restrict amplitudes, unsigned shift)
{
    for (size_t i = 0; i < MS_FRAMES; i++) {
        stretch->phases[i] = phases[i] >> PHASE_TO_SUM_SHIFT << shift;
        stretch->amplitudes[i] = amplitudes[i];
    }
}

INLINE int32_t next_sample(struct stretch *stretch, size_t frame, int32_t before_last, int32_t last)
{
    int32_t early = stretch->phases[frame] + before_last;

    __asm__("" : "+r"(early)); /* keeps the compiler from adding `last` first */

    uint32_t index = (uint32_t)(early + last) >> stretch->index_shift & (SHAPE_LENGTH - 1);
    int32_t sample = stretch->table[index] * stretch->amplitudes[frame] >> AMPLITUDE_BITS;

    stretch->out[frame] = (int16_t)sample;
    return sample;
}

INLINE void feed_back_loops(const struct feedback_loop *restrict loops, const size_t count,
                            size_t from, size_t to)
{
    struct stretch stretches[FEEDBACK_LOOPS];
    int32_t before_last[FEEDBACK_LOOPS], last[FEEDBACK_LOOPS];

    UNROLLED (size_t i = 0; i < count; i++) {
        stretches[i].table = loops[i].table;
        stretches[i].index_shift = loops[i].shift + PHASE_TO_INDEX_SHIFT - PHASE_TO_SUM_SHIFT;
        before_last[i] = (loops[i].out + from)[-2];
        last[i] = (loops[i].out + from)[-1];
    }
    for (; from < to; from += MS_FRAMES) {
        size_t frames = MIN(to - from, MS_FRAMES);

        for (size_t i = 0; i < count; i++)
            load_stretch(&stretches[i], &loops[i].phases[from], &loops[i].amplitudes[from],
                         loops[i].shift);
        for (size_t frame = 0; frame < frames; frame += 2) {
            UNROLLED (size_t i = 0; i < count; i++)
                before_last[i] = next_sample(&stretches[i], frame, before_last[i], last[i]);
            UNROLLED (size_t i = 0; i < count; i++)
                last[i] = next_sample(&stretches[i], frame + 1, last[i], before_last[i]);
        }
        for (size_t i = 0; i < count; i++)
            memcpy(&loops[i].out[from], stretches[i].out, sizeof(stretches[i].out));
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
    else if (count == 4)
        feed_back_loops(loops, 4, from, to);
    else if (count == 5)
        feed_back_loops(loops, 5, from, to);
    else
        feed_back_loops(loops, FEEDBACK_LOOPS, from, to);
}
