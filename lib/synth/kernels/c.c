/* The definition of the chip's arithmetic. */
#include <math.h>

#define TARGET

#include "synth/kernels/feedback.h"

/* Of two fractions, rounded to the nearest. They are never both -1. */
static inline int16_t multiply(int32_t a, int32_t b)
{
    return (int16_t)((a * b + (1 << (AMPLITUDE_BITS - 1))) >> AMPLITUDE_BITS);
}

/* Where each of a millisecond's two periods begins and ends. */
static const size_t period_edges[] = {0, LONG_PERIOD_FRAMES, MS_FRAMES};

static void fall(int16_t *amplitudes, const struct fall *in, size_t ms)
{
    for (size_t period = 0; period < 2 * ms; period++) {
        int32_t negated = multiply(in->start, in->by_period[period]);

        if (in->tremolo)
            negated = -multiply(negated, in->tremolo[period]);
        for (size_t i = period_edges[period % 2]; i < period_edges[period % 2 + 1]; i++)
            *amplitudes++ = (int16_t)(multiply(negated, in->by_frame[i]) >> in->shift);
    }
}

static void rise(int16_t *amplitudes, uint32_t level, uint32_t increment, uint32_t gain,
                 size_t cells)
{
    for (size_t i = 0; i < cells * CELL_FRAMES; i++, level += increment)
        amplitudes[i] = kernel_amplitude(level, gain);
}

static uint32_t sweep(uint16_t *phases, uint32_t phase, uint32_t step, const int16_t *vibrato,
                      size_t ms)
{
    for (size_t cell = 0; cell < ms * CELLS_PER_MS; cell++, phases += CELL_FRAMES) {
        size_t period = cell / CELLS_PER_MS * 2 + cell % CELLS_PER_MS / 2;
        uint32_t varied = vibrato ? kernel_vary_step(step, vibrato[period]) : step;

        for (size_t i = 0; i < CELL_FRAMES; i++, phase += varied)
            phases[i] = phase >> 16 & PHASE_MASK;
    }
    return phase;
}

static inline uint32_t modulation(const struct oscillation *in, size_t frame)
{
    const int16_t *first = in->modulators[0], *second = in->modulators[1];

    if (second)
        return (uint32_t)((first[frame] >> in->down) + (second[frame] >> in->down)) << in->up;
    return first ? (uint32_t)first[frame] << MODULATION_SHIFT : 0;
}

static void oscillate(int16_t *out, const struct oscillation *in, size_t ms)
{
    const int16_t *table = in->waveform->computed;
    int32_t half = in->waveform->formula == FORMULA_NONE ? 0 : 1 << (AMPLITUDE_BITS - 1);

    for (size_t i = 0; i < ms * MS_FRAMES; i++) {
        uint16_t phase = (uint16_t)(in->phases[i] + modulation(in, i));

        out[i] = (int16_t)((table[phase >> PHASE_TO_INDEX_SHIFT] * in->amplitudes[i] + half) >>
                           AMPLITUDE_BITS);
    }
}

static void scale(int16_t *out, const int16_t *in, int16_t gain, size_t cells)
{
    for (size_t i = 0; i < cells * CELL_FRAMES; i++)
        out[i] = multiply(in[i], gain);
}

static void resample(int16_t *out, const int16_t *samples, uint32_t position, uint32_t step,
                     const int16_t *amplitudes, size_t cells)
{
    for (size_t i = 0; i < cells * CELL_FRAMES; i++, position += step) {
        const int16_t *pair = &samples[position >> POSITION_BITS];
        int32_t fraction = (uint16_t)position >> (POSITION_BITS - AMPLITUDE_BITS);
        int32_t sample = pair[0] - multiply(pair[0], fraction) + multiply(pair[1], fraction);

        out[i] = (int16_t)(amplitudes ? multiply(sample, amplitudes[i]) : sample);
    }
}

static void mix(struct bus bus, const int16_t *const *rows, size_t count, struct stereo gain,
                size_t first, size_t end)
{
    for (size_t i = first * CELL_FRAMES; i < end * CELL_FRAMES; i++) {
        int32_t sum = 0;

        for (size_t row = 0; row < count; row++)
            sum += rows[row][i];
        if (gain.left == gain.right) {
            bus.centre[i] += (float)sum * gain.left;
        } else {
            bus.left[i] += (float)sum * gain.left;
            bus.right[i] += (float)sum * gain.right;
        }
    }
}

static void interleave(int32_t *out, struct bus bus, size_t frames)
{
    for (size_t i = 0; i < frames; i++) {
        out[2 * i] = (int32_t)lrintf(bus.left[i] + bus.centre[i]);
        out[2 * i + 1] = (int32_t)lrintf(bus.right[i] + bus.centre[i]);
    }
}

const struct kernel kernel_c = KERNEL("c");
