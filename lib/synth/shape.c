#include "synth/shape.h"

#include <math.h>
#include <stdbool.h>
#include <stdlib.h>

#define HALF (SHAPE_LENGTH / 2)
#define QUARTER (SHAPE_LENGTH / 4)

/*
 * Adds a half and truncates, as the chip's tables do, so negative samples are one step high.
 * Strong feedback is chaotic: it gives the chip's own noise only if every sample is right.
 */
static int16_t quantise(double value)
{
    return (int16_t)fmax(fmin(value * 32768 + 0.5, INT16_MAX), -INT16_MAX);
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
    return quantise(i < HALF ? exp2(-i / 32.0) : -exp2((i + 0.5 - SHAPE_LENGTH) / 32));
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

void shapes_compute(struct shapes *shapes)
{
    int16_t(*shape)[SHAPE_LENGTH] = (int16_t(*)[SHAPE_LENGTH])shapes->samples;

    *shapes = (struct shapes){0};
    for (size_t family = 0; family < FAMILIES; family++)
        compute_family(&shape[family * FAMILY_SIZE], (enum family)family);
}
