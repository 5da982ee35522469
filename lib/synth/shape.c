#include "synth/shape.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/macros.h"
#include "synth/kernels/sine.h"

#define HALF (SHAPE_LENGTH / 2)
#define QUARTER (SHAPE_LENGTH / 4)
#define FULL_SCALE 32768
/* Waveform 7 halves in this many steps of phase. Read off the emulator's output. */
#define EXPONENTIAL_HALVING 32.0
/* An edge has no slope to speak of. This one makes modest feedback on it count as chaotic. */
#define EDGE_STEEPNESS 4
/* The peak with which chaotic feedback follows the MA-7 emulator's for longest. */
#define COARSE_PEAK 4094

/*
 * Adds a half and truncates, as the chip's tables do, so negative samples are one step high.
 * Strong feedback is chaotic: it gives the chip's own noise only if every sample is right.
 */
static int16_t quantise(double value)
{
    return (int16_t)fmax(fmin(value * FULL_SCALE + 0.5, INT16_MAX), -INT16_MAX);
}

static double whole_wave(enum family family, int i)
{
    double angle = 2 * M_PI * i / SHAPE_LENGTH;

    switch (family) {
    case FAMILY_SINE:
        return sin(angle);
    case FAMILY_CLIPPED:
        return M_SQRT2 * sin(angle);
    case FAMILY_TRIANGLE:
        return 1 - 4.0 * abs((i + QUARTER) % SHAPE_LENGTH - HALF) / SHAPE_LENGTH;
    default:
        return 2.0 * (i < HALF ? i : i - SHAPE_LENGTH) / SHAPE_LENGTH;
    }
}

static int16_t square(enum family family, int i)
{
    bool high[FAMILIES] = {i < HALF, i < HALF, i % HALF < QUARTER, i < QUARTER};

    if (high[family])
        return INT16_MAX;
    return family == FAMILY_SINE ? -INT16_MAX : 0;
}

static int16_t exponential(int i)
{
    return quantise(i < HALF ? exp2(-i / EXPONENTIAL_HALVING)
                             : -exp2((i + 0.5 - SHAPE_LENGTH) / EXPONENTIAL_HALVING));
}

static void compute_family(int16_t (*shape)[SHAPE_LENGTH], enum family family)
{
    int16_t *whole = shape[VARIANT_WHOLE];

    for (int i = 0; i < SHAPE_LENGTH; i++) {
        whole[i] = quantise(whole_wave(family, i));
        shape[VARIANT_SQUARE][i] = square(family, i);
        if (family == FAMILY_SINE)
            shape[VARIANT_EXPONENTIAL][i] = exponential(i);
    }
    for (size_t i = 0; i < HALF; i++) {
        shape[VARIANT_FIRST_HALF][i] = whole[i];
        shape[VARIANT_RECTIFIED][i] = shape[VARIANT_RECTIFIED][HALF + i] = whole[i];
        shape[VARIANT_DOUBLE][i] = whole[2 * i];
        shape[VARIANT_DOUBLE_RECTIFIED][i] = whole[2 * i % HALF];
    }
    for (size_t i = 0; i < QUARTER; i++) {
        /* The saw's quarters are irregular: the first is cut in half, the second twice as steep. */
        bool saw = family == FAMILY_SAW;

        if (!saw || i < QUARTER / 2)
            shape[VARIANT_FIRST_QUARTERS][i] = whole[i];
        shape[VARIANT_FIRST_QUARTERS][HALF + i] = whole[saw ? 2 * i : i];
    }
}

static int multiply(int a, int b)
{
    return (a * b + FULL_SCALE / 2) >> 15;
}

/* The first half of a family's cycle, as the vector kernels work it out: see kernels/sine.h. */
static int16_t arch(enum family family, int i)
{
    int u = (i - QUARTER) * (FULL_SCALE / QUARTER);
    int z = multiply(u, MIN(-u, INT16_MAX));
    int inner = multiply(z, multiply(z, SINE_3) + SINE_2) + SINE_1;
    int sine = MIN(FULL_SCALE + z + multiply(z, inner), INT16_MAX);

    if (family == FAMILY_TRIANGLE)
        return (int16_t)MIN(FULL_SCALE - abs(u), INT16_MAX);
    if (family == FAMILY_CLIPPED)
        return (int16_t)MIN(sine + multiply(sine, CLIPPED_EXCESS), INT16_MAX);
    return (int16_t)sine;
}

static void give_formula(struct waveform *waveform, enum family family, enum variant variant)
{
    static const enum formula formulas[] = {FORMULA_SINE, FORMULA_CLIPPED, FORMULA_TRIANGLE};
    static const float slopes[] = {1, (float)M_SQRT2, (float)M_2_PI};
    static const int8_t signs[VARIANT_SQUARE][4] = {
        [VARIANT_WHOLE] = {1, 1, -1, -1},   [VARIANT_FIRST_HALF] = {1, 1, 0, 0},
        [VARIANT_RECTIFIED] = {1, 1, 1, 1}, [VARIANT_FIRST_QUARTERS] = {1, 0, 1, 0},
        [VARIANT_DOUBLE] = {1, -1, 0, 0},   [VARIANT_DOUBLE_RECTIFIED] = {1, 1, 0, 0},
    };
    bool doubled = variant >= VARIANT_DOUBLE;
    bool whole_sine = family == FAMILY_SINE && variant == VARIANT_WHOLE;

    waveform->formula = whole_sine ? FORMULA_WHOLE_SINE : formulas[family];
    waveform->arches = doubled ? 4 : 2;
    memcpy(waveform->signs, signs[variant], sizeof(waveform->signs));
    waveform->jumps = variant == VARIANT_FIRST_QUARTERS;
    if (!waveform->jumps)
        waveform->steepness = slopes[family] * (doubled ? 2 : 1);
}

static void compute_formulas(struct shapes *shapes, enum family family)
{
    int16_t half[HALF];

    for (int i = 0; i < HALF; i++)
        half[i] = arch(family, i);
    for (unsigned variant = 0; variant < VARIANT_SQUARE; variant++) {
        struct waveform *waveform = &shapes->waveforms[family * FAMILY_SIZE + variant];
        int16_t *table = shapes->computed[family][variant];

        give_formula(waveform, family, (enum variant)variant);
        for (unsigned i = 0; i < SHAPE_LENGTH; i++)
            table[i] =
                (int16_t)(half[i * waveform->arches / 2 % HALF] * waveform->signs[i / QUARTER]);
        waveform->computed = table;
    }
}

void shapes_compute(struct shapes *shapes)
{
    memset(shapes->exact, 0, sizeof(shapes->exact));
    for (size_t ws = 0; ws < SHAPES; ws++) {
        shapes->waveforms[ws] = (struct waveform){
            .exact = shapes->exact[ws],
            .computed = shapes->exact[ws],
            .jumps = true,
            .steepness = EDGE_STEEPNESS,
        };
        shapes->without_formula[ws] = shapes->waveforms[ws];
    }
    for (size_t family = 0; family < FAMILIES; family++) {
        compute_family(&shapes->exact[family * FAMILY_SIZE], (enum family)family);
        if (family != FAMILY_SAW)
            compute_formulas(shapes, (enum family)family);
    }
}

void shapes_add_coarse_sine(struct shapes *shapes)
{
    for (int i = 0; i < SHAPE_LENGTH; i++)
        shapes->coarse_sine[i] = (int16_t)(COARSE_PEAK * sin(2 * M_PI * (i + 0.5) / SHAPE_LENGTH));
    shapes->waveforms[0].coarse = shapes->without_formula[0].coarse = shapes->coarse_sine;
}
