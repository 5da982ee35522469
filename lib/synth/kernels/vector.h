/*
 * The loops that the vector kernels share: they are those of c.c, WIDTH frames at a time. A
 * kernel's file defines WIDTH and TARGET, includes this, and then defines the functions
 * declared below.
 */
#pragma once

#include "synth/kernels/feedback.h"
#include "synth/kernels/sine.h"

#define MS_VECTORS (MS_FRAMES / WIDTH)
#define LONG_PERIOD_VECTORS (LONG_PERIOD_FRAMES / WIDTH)
#define FOR_MS(i) UNROLLED (size_t i = 0; (i) < MS_VECTORS; (i)++)

/* Sums are taken in the unsigned type, where they may wrap. */
typedef int16_t vshort __attribute__((vector_size(2 * WIDTH)));
typedef uint16_t vushort __attribute__((vector_size(2 * WIDTH)));
/* These hold half as many values. */
typedef int32_t vint __attribute__((vector_size(2 * WIDTH)));
typedef uint32_t vuint __attribute__((vector_size(2 * WIDTH)));
typedef float vfloat __attribute__((vector_size(2 * WIDTH)));

#define IN_MEMORY __attribute__((vector_size(2 * WIDTH), aligned(2), may_alias))
typedef int16_t stored_vshort IN_MEMORY;
typedef int32_t stored_vint IN_MEMORY;
typedef float stored_vfloat IN_MEMORY;
#define SHORTS(pointer) (*(stored_vshort *)(pointer))
#define INTS(pointer) (*(stored_vint *)(pointer))
#define FLOATS(pointer) (*(stored_vfloat *)(pointer))

/* 32-bit values for the frames of a vector, in the order that the instruction set packs best. */
struct wide {
    vuint first, second;
};

/* a * b, as fractions: rounded to the nearest, and rounded down. */
INLINE vshort multiply(vshort a, vshort b);
INLINE vshort multiply_down(vshort a, vshort b);
/* These stop at the limits of 16 bits. */
INLINE vshort add_saturated(vshort a, vshort b);
INLINE vshort subtract_saturated(vshort a, vshort b);
INLINE vshort absolute(vshort a);
/* Negated in the second half of the cycle. `magnitude` is 0 where `phase` is. */
INLINE vshort sign_by_half(vshort magnitude, vushort phase);
/* Times the waveform's sign for the quarter of the cycle. */
INLINE vshort sign_by_quarter(vshort magnitude, vushort phase, const struct waveform *waveform);
/* `start`, plus `step` times each frame's number within the vector. */
INLINE struct wide ramp(vuint start, vuint step);
INLINE vushort high_halves(struct wide values);
INLINE vushort low_halves(struct wide values);
/*
 * The samples at `index`, and those that follow them. `position` and `step` gave the indexes, of
 * which only the low 16 bits are passed.
 */
INLINE void read_pairs(const int16_t *samples, vushort index, uint32_t position, uint32_t step,
                       vshort pairs[2]);
/* A vector of a row, as its first and second half. */
INLINE void widen(const int16_t *row, vint halves[2]);
/* Half a vector of frames. */
INLINE void store_rounded(int32_t *out, vfloat left, vfloat right);

INLINE vshort all(int16_t value)
{
    return (vshort){0} + value;
}

INLINE vuint all_wide(uint32_t value)
{
    return (vuint){0} + value;
}

INLINE struct wide add_to_both(struct wide values, vuint addend)
{
    return (struct wide){values.first + addend, values.second + addend};
}

TARGET static void fall(int16_t *amplitudes, const struct fall *in, size_t ms)
{
    int16_t periods[KERNEL_PERIODS];
    vshort by_frame[MS_VECTORS];
    unsigned shift = in->shift;

    for (size_t i = 0; i < 2 * ms; i += WIDTH) {
        vshort negated = multiply(all(in->start), SHORTS(&in->by_period[i]));

        SHORTS(&periods[i]) = in->tremolo ? -multiply(negated, SHORTS(&in->tremolo[i])) : negated;
    }
    FOR_MS (i)
        by_frame[i] = SHORTS(&in->by_frame[i * WIDTH]);
    for (const int16_t *period = periods; period < &periods[2 * ms]; period += 2) {
        vshort negated[2] = {all(period[0]), all(period[1])};

        FOR_MS (i)
            SHORTS(&amplitudes[i * WIDTH]) =
                multiply(negated[i >= LONG_PERIOD_VECTORS], by_frame[i]) >> shift;
        amplitudes += MS_FRAMES;
    }
}

TARGET static void rise(int16_t *amplitudes, uint32_t level, uint32_t increment, uint32_t gain,
                        size_t cells)
{
    struct wide levels = ramp(all_wide(level), all_wide(increment));
    uint32_t factor = gain << (16 - AMPLITUDE_BITS);

    for (size_t i = 0; i < cells * CELL_FRAMES; i += WIDTH) {
        struct wide products = {(levels.first >> 16) * factor, (levels.second >> 16) * factor};

        SHORTS(&amplitudes[i]) = (vshort)high_halves(products);
        levels = add_to_both(levels, all_wide(increment * WIDTH));
    }
}

/* Returns the phases that follow. */
INLINE struct wide sweep_vectors(uint16_t *phases, struct wide phase, vuint step, size_t vectors)
{
    UNROLLED (size_t i = 0; i < vectors; i++) {
        SHORTS(&phases[i * WIDTH]) = (vshort)(high_halves(phase) & PHASE_MASK);
        phase = add_to_both(phase, step * WIDTH);
    }
    return phase;
}

/* kernel_vary_step, by halves so that no product needs more than 32 bits. */
INLINE vuint vary_steps(uint32_t step, vint vibrato)
{
    vint change = vibrato * (int32_t)(step >> 16) + (vibrato * (int32_t)(step & 0xFFFF) >> 16);

    return (vuint)(change >> (VIBRATO_BITS - 16)) + step;
}

INLINE uint32_t sweep_with_vibrato(uint16_t *phases, uint32_t first, uint32_t step,
                                   const int16_t *vibrato, size_t ms)
{
    uint32_t steps[KERNEL_PERIODS];
    vuint phase = all_wide(first);

    for (size_t period = 0; period < 2 * ms; period += WIDTH) {
        vint halves[2];

        widen(&vibrato[period], halves);
        INTS(&steps[period]) = (vint)vary_steps(step, halves[0]);
        INTS(&steps[period + WIDTH / 2]) = (vint)vary_steps(step, halves[1]);
    }
    for (const uint32_t *pair = steps; pair < &steps[2 * ms]; pair += 2, phases += MS_FRAMES) {
        vuint early = all_wide(pair[0]), late = all_wide(pair[1]);

        sweep_vectors(phases, ramp(phase, early), early, LONG_PERIOD_VECTORS);
        phase += early * LONG_PERIOD_FRAMES;
        sweep_vectors(&phases[LONG_PERIOD_FRAMES], ramp(phase, late), late,
                      MS_VECTORS - LONG_PERIOD_VECTORS);
        phase += late * (MS_FRAMES - LONG_PERIOD_FRAMES);
    }
    return phase[0];
}

TARGET static uint32_t sweep(uint16_t *phases, uint32_t first, uint32_t step,
                             const int16_t *vibrato, size_t ms)
{
    if (vibrato)
        return sweep_with_vibrato(phases, first, step, vibrato, ms);

    struct wide phase = ramp(all_wide(first), all_wide(step));

    for (size_t frame = 0; frame < ms * MS_FRAMES; frame += MS_FRAMES)
        phase = sweep_vectors(&phases[frame], phase, all_wide(step), MS_VECTORS);
    return first + step * (uint32_t)(ms * MS_FRAMES);
}

/*
 * The next two take each step for a whole millisecond. One vector's steps wait for each other, and
 * a processor does not look far enough ahead to find the other vectors' by itself.
 */

/* From u to the sample, in place: see sine.h. */
INLINE void sine_arches(vshort x[MS_VECTORS])
{
    vshort z[MS_VECTORS];

    FOR_MS (i)
        z[i] = multiply(x[i], subtract_saturated(all(0), x[i]));
    FOR_MS (i)
        x[i] = multiply(z[i], all(SINE_3));
    FOR_MS (i)
        x[i] = multiply(z[i], x[i] + SINE_2);
    FOR_MS (i)
        x[i] = multiply(z[i], x[i] + SINE_1);
    FOR_MS (i)
        x[i] = subtract_saturated(z[i] + x[i], all(INT16_MIN));
}

/* What shape.c puts in the table `computed`. */
INLINE void compute_samples(vshort x[MS_VECTORS], const vushort phases[MS_VECTORS],
                            const struct waveform *waveform, const enum formula formula)
{
    const uint16_t index_bits = (uint16_t)((SHAPE_LENGTH - 1) << PHASE_TO_INDEX_SHIFT);
    const uint16_t arches = formula == FORMULA_WHOLE_SINE ? 2 : waveform->arches;

    FOR_MS (i)
        x[i] = (vshort)((phases[i] & index_bits) * arches) ^ INT16_MIN;
    if (formula == FORMULA_TRIANGLE)
        FOR_MS (i)
            x[i] = subtract_saturated(all(0), absolute(x[i]) ^ INT16_MIN);
    else
        sine_arches(x);
    if (formula == FORMULA_CLIPPED)
        FOR_MS (i)
            x[i] = add_saturated(x[i], multiply(x[i], all(CLIPPED_EXCESS)));
    if (formula == FORMULA_WHOLE_SINE)
        FOR_MS (i)
            x[i] = sign_by_half(x[i], phases[i]);
    else
        FOR_MS (i)
            x[i] = sign_by_quarter(x[i], phases[i], waveform);
}

enum modulation {
    BY_NONE,
    BY_ONE,
    BY_TWO_UP,
    BY_TWO_DOWN
};

INLINE vushort modulated_phase(const struct oscillation *in, const enum modulation by, size_t frame)
{
    vushort phase = (vushort)SHORTS(&in->phases[frame]);

    if (by == BY_NONE)
        return phase;

    vshort first = SHORTS(&in->modulators[0][frame]);

    if (by == BY_ONE)
        return phase + ((vushort)first << MODULATION_SHIFT);

    vshort second = SHORTS(&in->modulators[1][frame]);

    if (by == BY_TWO_UP)
        return phase + (((vushort)first + (vushort)second) << in->up);
    return phase + (vushort)(first >> in->down) + (vushort)(second >> in->down);
}

/* For the waveforms that have no formula. It goes through `out`, which is cheaper than lanes. */
INLINE void look_up(int16_t *out, const struct oscillation *in, const enum modulation by,
                    size_t frames)
{
    const int16_t *table = in->waveform->computed;

    for (size_t i = 0; i < frames; i += WIDTH)
        SHORTS(&out[i]) = (vshort)(modulated_phase(in, by, i) >> PHASE_TO_INDEX_SHIFT);
    for (int16_t *cell = out; cell < out + frames; cell += CELL_FRAMES) {
        UNROLLED (size_t i = 0; i < CELL_FRAMES; i++)
            cell[i] = table[(uint16_t)cell[i]];
    }
    for (size_t i = 0; i < frames; i += WIDTH)
        SHORTS(&out[i]) = multiply_down(SHORTS(&out[i]), SHORTS(&in->amplitudes[i]));
}

INLINE void compute(int16_t *out, const struct oscillation *in, const enum modulation by,
                    const enum formula formula, size_t frames)
{
    struct waveform waveform = *in->waveform;

    for (size_t frame = 0; frame < frames; frame += MS_FRAMES) {
        vushort phases[MS_VECTORS];
        vshort samples[MS_VECTORS];

        FOR_MS (i)
            phases[i] = modulated_phase(in, by, frame + i * WIDTH);
        compute_samples(samples, phases, &waveform, formula);
        FOR_MS (i)
            samples[i] = multiply(samples[i], SHORTS(&in->amplitudes[frame + i * WIDTH]));
        FOR_MS (i)
            SHORTS(&out[frame + i * WIDTH]) = samples[i];
    }
}

INLINE void oscillate_with(int16_t *out, struct oscillation in, const enum modulation by,
                           size_t frames)
{
    enum formula formula = in.waveform->formula;

    if (formula == FORMULA_WHOLE_SINE)
        compute(out, &in, by, FORMULA_WHOLE_SINE, frames);
    else if (formula == FORMULA_SINE)
        compute(out, &in, by, FORMULA_SINE, frames);
    else if (formula == FORMULA_CLIPPED)
        compute(out, &in, by, FORMULA_CLIPPED, frames);
    else if (formula == FORMULA_TRIANGLE)
        compute(out, &in, by, FORMULA_TRIANGLE, frames);
    else
        look_up(out, &in, by, frames);
}

TARGET static void oscillate(int16_t *out, const struct oscillation *in, size_t ms)
{
    if (!in->modulators[0])
        oscillate_with(out, *in, BY_NONE, ms * MS_FRAMES);
    else if (!in->modulators[1])
        oscillate_with(out, *in, BY_ONE, ms * MS_FRAMES);
    else if (in->up)
        oscillate_with(out, *in, BY_TWO_UP, ms * MS_FRAMES);
    else
        oscillate_with(out, *in, BY_TWO_DOWN, ms * MS_FRAMES);
}

TARGET static void scale(int16_t *out, const int16_t *in, int16_t gain, size_t cells)
{
    for (size_t i = 0; i < cells * CELL_FRAMES; i += WIDTH)
        SHORTS(&out[i]) = multiply(SHORTS(&in[i]), all(gain));
}

TARGET static void resample(int16_t *out, const int16_t *samples, uint32_t position, uint32_t step,
                            const int16_t *amplitudes, size_t cells)
{
    struct wide positions = ramp(all_wide(position), all_wide(step));

    for (size_t i = 0; i < cells * CELL_FRAMES; i += WIDTH) {
        vshort fraction = (vshort)(low_halves(positions) >> (POSITION_BITS - AMPLITUDE_BITS));
        vshort pairs[2];

        read_pairs(samples, high_halves(positions), position, step, pairs);

        vshort sample = pairs[0] - multiply(pairs[0], fraction) + multiply(pairs[1], fraction);

        SHORTS(&out[i]) = amplitudes ? multiply(sample, SHORTS(&amplitudes[i])) : sample;
        positions = add_to_both(positions, all_wide(step * WIDTH));
        position += step * WIDTH;
    }
}

/* Adds a vector of frames, in its two halves, to one row of a bus. */
INLINE void add_to_row(float *row, const vfloat halves[2], float gain)
{
    vfloat early = FLOATS(row) + halves[0] * gain;
    vfloat late = FLOATS(row + WIDTH / 2) + halves[1] * gain;

    FLOATS(row) = early;
    FLOATS(row + WIDTH / 2) = late;
}

INLINE void sum_rows(vfloat sum[2], const int16_t *const *rows, const size_t count, size_t frame)
{
    vint sums[2] = {{0}, {0}};

    UNROLLED (size_t row = 0; row < count; row++) {
        vint halves[2];

        widen(&rows[row][frame], halves);
        sums[0] += halves[0];
        sums[1] += halves[1];
    }
    sum[0] = __builtin_convertvector(sums[0], vfloat);
    sum[1] = __builtin_convertvector(sums[1], vfloat);
}

INLINE void mix_rows(struct bus bus, const int16_t *const *rows, const size_t count,
                     struct stereo gain, size_t first, size_t end)
{
    const int16_t *own[KERNEL_ROWS_MAX];
    vfloat sum[2];

    UNROLLED (size_t row = 0; row < count; row++)
        own[row] = rows[row];
    if (gain.left == gain.right) {
        for (size_t i = first * CELL_FRAMES; i < end * CELL_FRAMES; i += WIDTH) {
            sum_rows(sum, own, count, i);
            add_to_row(&bus.centre[i], sum, gain.left);
        }
        return;
    }
    for (size_t i = first * CELL_FRAMES; i < end * CELL_FRAMES; i += WIDTH) {
        sum_rows(sum, own, count, i);
        add_to_row(&bus.left[i], sum, gain.left);
        add_to_row(&bus.right[i], sum, gain.right);
    }
}

TARGET static void mix(struct bus bus, const int16_t *const *rows, size_t count, struct stereo gain,
                       size_t first, size_t end)
{
    if (count == 1)
        mix_rows(bus, rows, 1, gain, first, end);
    else if (count == 2)
        mix_rows(bus, rows, 2, gain, first, end);
    else if (count == 3)
        mix_rows(bus, rows, 3, gain, first, end);
    else
        mix_rows(bus, rows, KERNEL_ROWS_MAX, gain, first, end);
}

TARGET static void interleave(int32_t *out, struct bus bus, size_t frames)
{
    size_t i = 0;

    for (; i + WIDTH / 2 <= frames; i += WIDTH / 2)
        store_rounded(&out[2 * i], FLOATS(&bus.left[i]) + FLOATS(&bus.centre[i]),
                      FLOATS(&bus.right[i]) + FLOATS(&bus.centre[i]));
    if (i < frames)
        kernel_c.interleave(&out[2 * i], bus_from(bus, i), frames - i);
}
