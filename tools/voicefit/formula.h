/* The chip's waveforms as arithmetic, which in vector lanes is several times as fast as a table. */
#pragma once

#include <math.h>

#include "synth/shape.h"
#include "tools/voicefit/lanes.h"

#define HALF_CYCLE 0x80000000u
#define QUARTER_CYCLE 0x40000000u

enum method {
    METHOD_SINE,
    METHOD_GENERAL,
    METHOD_TABLE, /* for the few waveforms that fit no formula */
};

struct lane_formula {
    enum method method;
    uint32_t gate;     /* it is silent where the phase has one of these bits */
    uint32_t doubling; /* all ones at twice the speed */
    uint32_t kept;     /* the bits of the phase that count: rectifying drops the top one */
    /* The size of the phase rises at one slope and may fold back; a polynomial bends the result. */
    float slope, fold, terms[3];
    const int16_t *table;
};

static inline struct lane_formula formula_of(int ws, const int16_t *table)
{
    static const uint32_t gates[FAMILY_SIZE] = {
        [VARIANT_FIRST_HALF] = HALF_CYCLE,
        [VARIANT_FIRST_QUARTERS] = QUARTER_CYCLE,
        [VARIANT_DOUBLE] = HALF_CYCLE,
        [VARIANT_DOUBLE_RECTIFIED] = HALF_CYCLE,
    };
    static const uint32_t square_gates[FAMILIES] = {0, HALF_CYCLE, QUARTER_CYCLE,
                                                    HALF_CYCLE | QUARTER_CYCLE};
    static const float sine[3] = {1.5703200F, -0.6421132F, 0.0718609F}; /* good to -80 dB */
    int family = ws / FAMILY_SIZE, variant = ws % FAMILY_SIZE;
    bool is_saw = family == FAMILY_SAW, is_square = variant == VARIANT_SQUARE;
    bool is_double = variant == VARIANT_DOUBLE || variant == VARIANT_DOUBLE_RECTIFIED;
    bool is_rectified = variant == VARIANT_RECTIFIED || variant == VARIANT_FIRST_QUARTERS ||
                        variant == VARIANT_DOUBLE_RECTIFIED || (is_square && family);
    struct lane_formula formula = {
        .method = ws ? METHOD_GENERAL : METHOD_SINE,
        .gate = is_square ? square_gates[family] : gates[variant],
        .doubling = is_double ? UINT32_MAX : 0,
        .kept = is_rectified ? ~HALF_CYCLE : UINT32_MAX,
        .slope = is_saw ? 0x1p-31F : 0x1p-30F,
        .fold = is_saw ? 4 : 2,
        .terms = {is_square ? 1e6F : 1},
        .table = table,
    };

    for (int i = 0; i < 3 && family <= FAMILY_CLIPPED && !is_square; i++)
        formula.terms[i] = sine[i] * (family == FAMILY_CLIPPED ? (float)M_SQRT2 : 1);
    if (variant == VARIANT_EXPONENTIAL || (is_saw && variant == VARIANT_FIRST_QUARTERS))
        formula.method = METHOD_TABLE;
    return formula;
}

/* A cycle is 2^32. `method` is the formula's, given as a constant so that the others drop out. */
static inline floats formula_at(const struct lane_formula *formula, enum method method, words phase)
{
    floats found = {0};

    if (method == METHOD_TABLE) {
        for (int lane = 0; lane < WIDTH; lane++)
            found[lane] = formula->table[(uint64_t)phase[lane] * SHAPE_LENGTH >> 32];
        return found * (1.0F / INT16_MAX);
    }
    if (method == METHOD_SINE) {
        floats x = TO_FLOATS((ints)phase);
        floats parabola = x * (0x1p-29F - lanes_abs(x) * 0x1p-60F);
        floats size = lanes_abs(parabola);

        return parabola * (0.78559F + size * (0.19531F + size * 0.01909F)); /* good to -99 dB */
    }
    ints at = (ints)((phase + (phase & formula->doubling)) & formula->kept);
    floats size = lanes_abs(TO_FLOATS(at));
    floats x = lanes_min(size * formula->slope, formula->fold - size * 0x1p-30F);
    floats square = x * x;

    found = x * (formula->terms[0] + square * (formula->terms[1] + square * formula->terms[2]));
    return (floats)(((ints)lanes_min(found, lanes_all(1)) | (at & INT32_MIN)) &
                    ((phase & formula->gate) == 0));
}
