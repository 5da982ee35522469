/*
 * The inner loops. Each works along time on one operator or voice: it reads rows of 16-bit values,
 * one value a frame, and writes another row.
 *
 * c.c defines the arithmetic. Every other kernel gives the same results, to the bit.
 */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "synth/level.h"
#include "synth/shape.h"

/*
 * A loop works on whole cells or whole milliseconds. LFOs and glides move twice a millisecond, as
 * in the emulator: at its first frame, and two cells later. The time between two moves is a period.
 */
#define CELL_FRAMES 16
#define CELL_BYTES (CELL_FRAMES * sizeof(int16_t))
#define CELLS_PER_MS 3
#define MS_FRAMES (CELLS_PER_MS * CELL_FRAMES)
#define LONG_PERIOD_FRAMES (2 * CELL_FRAMES)

/* The fixed-point formats. */
#define AMPLITUDE_BITS 15 /* of a sample, an amplitude or a gain: 1 is 2^15 */
#define POSITION_BITS 16  /* the fraction of a position in a recorded wave */
#define VIBRATO_BITS 20   /* of a relative change in frequency */

/* In a row of phases a cycle is 2^16. The chip adds to the top 12 bits, and reads the top 10. */
#define PHASE_MASK 0xFFF0
#define PHASE_TO_SUM_SHIFT 4
#define PHASE_TO_INDEX_SHIFT 6
/* A modulator at full level moves the phase by four cycles, as measured on the emulator. */
#define MODULATION_SHIFT 3

/* How many samples `resample` may read beyond the one at its last frame's position. */
#define RESAMPLE_OVERREAD (2 * CELL_FRAMES)
/* One sample a frame: the most that `resample` takes. */
#define PCM_STEP_MAX (1u << POSITION_BITS)

/* The most for one call. */
#define KERNEL_MS_MAX 32
#define KERNEL_PERIODS (2 * KERNEL_MS_MAX) /* a row by period may be read this far */
#define KERNEL_ROWS_MAX 4
#define FEEDBACK_LOOPS 6

/* An amplitude is the product of these. The rows are negated, since 16 bits hold -1 but not 1. */
struct fall {
    int16_t start;
    unsigned shift; /* the product is shifted down by this, so that a low start can be precise */
    const int16_t *by_period;
    const int16_t *tremolo;  /* by period, or NULL */
    const int16_t *by_frame; /* of a millisecond */
};

/* What an operator reads to make its samples. */
struct oscillation {
    const struct waveform *waveform;
    const uint16_t *phases;
    const int16_t *amplitudes;
    /* NULL where there is none, from the end. One is shifted up by MODULATION_SHIFT. */
    const int16_t *modulators[2];
    unsigned down, up; /* of two, either each is shifted down or their sum is shifted up */
};

/* An operator that modulates itself, so that each frame waits for the one before. */
struct feedback_loop {
    const int16_t *table; /* its waveform's */
    const uint16_t *phases;
    const int16_t *amplitudes;
    int16_t *out;   /* its last two samples stand before the first frame to be rendered */
    unsigned shift; /* their sum, shifted down by this, moves the phase in 4096ths of a cycle */
};

/* A stereo sum, with a row for each side. Full scale is 32768. */
struct bus {
    float *left, *right;
    float *centre; /* part of both sides; most voices go here, for half the work */
};

static inline struct bus bus_from(struct bus bus, size_t frame)
{
    return (struct bus){&bus.left[frame], &bus.right[frame], &bus.centre[frame]};
}

struct kernel {
    const char *name;

    /* Writes whole milliseconds of a falling envelope's amplitudes. */
    void (*fall)(int16_t *amplitudes, const struct fall *in, size_t ms);

    /* Writes a rising one's, as kernel_amplitude gives them. The row need not be aligned. */
    void (*rise)(int16_t *amplitudes, uint32_t level, uint32_t increment, uint32_t gain,
                 size_t cells);

    /*
     * Writes the phases from `phase` on, in which a cycle is 2^32, and returns the next.
     * `vibrato` is NULL, or changes the step in each period.
     */
    uint32_t (*sweep)(uint16_t *phases, uint32_t phase, uint32_t step, const int16_t *vibrato,
                      size_t ms);

    void (*oscillate)(int16_t *out, const struct oscillation *in, size_t ms);

    /*
     * Renders the frames from `from` up to `to` of a few loops, side by side. It reads and writes
     * up to a millisecond more.
     */
    void (*feed_back)(const struct feedback_loop *loops, size_t count, size_t from, size_t to);

    void (*scale)(int16_t *out, const int16_t *in, int16_t gain, size_t cells);

    /*
     * Reads a wave with linear interpolation, from a position below one sample. `amplitudes` may
     * be NULL. No row need be aligned.
     */
    void (*resample)(int16_t *out, const int16_t *samples, uint32_t position, uint32_t step,
                     const int16_t *amplitudes, size_t cells);

    /* Adds the sum of one or more rows to a bus, from the cell `first` of each up to `end`. */
    void (*mix)(struct bus bus, const int16_t *const *rows, size_t count, struct stereo gain,
                size_t first, size_t end);

    /* Rounds a bus into interleaved stereo. Nothing need be aligned. */
    void (*interleave)(int32_t *out, struct bus bus, size_t frames);
};

/* Each kernel's file gives its functions these names. */
#define KERNEL(name)                                                                               \
    {                                                                                              \
        name, fall, rise, sweep, oscillate, feed_back, scale, resample, mix, interleave            \
    }

extern const struct kernel kernel_c, kernel_avx2, kernel_neon;

/* The kernels that this processor can run, from the fastest to kernel_c; NULL past the last. */
const struct kernel *kernel_available(size_t index);

/* The one that SMAF_KERNEL names, if this processor can run it; otherwise the fastest. */
const struct kernel *kernel_choose(void);

/* The step of a phase under vibrato. */
static inline uint32_t kernel_vary_step(uint32_t step, int32_t vibrato)
{
    return step + (uint32_t)((int64_t)step * vibrato >> VIBRATO_BITS);
}

/* An envelope's level, in which 1 is 2^31, times a gain below 1. */
static inline int16_t kernel_amplitude(uint32_t level, uint32_t gain)
{
    return (int16_t)((level >> 16) * gain >> AMPLITUDE_BITS);
}
