/* The waveforms of an FM operator. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#define SHAPES 32
#define SHAPE_LENGTH 1024
/* WS is FAMILY_SIZE * family + variant. */
#define FAMILY_SIZE 8

enum family {
    FAMILY_SINE,
    FAMILY_CLIPPED,
    FAMILY_TRIANGLE,
    FAMILY_SAW,
    FAMILIES
};

enum variant {
    VARIANT_WHOLE,
    VARIANT_FIRST_HALF,
    VARIANT_RECTIFIED,
    VARIANT_FIRST_QUARTERS,
    VARIANT_DOUBLE,
    VARIANT_DOUBLE_RECTIFIED,
    VARIANT_SQUARE,
    VARIANT_EXPONENTIAL,
};

/* How a vector kernel works a waveform out in registers, which is faster than reading a table. */
enum formula {
    FORMULA_NONE, /* the exact table, and the chip's own rounding */
    FORMULA_WHOLE_SINE,
    FORMULA_SINE,
    FORMULA_CLIPPED,
    FORMULA_TRIANGLE,
};

struct waveform {
    const int16_t *exact;    /* the chip's own samples, by phase */
    const int16_t *computed; /* what the formula gives, within 2 steps; with none, the same */
    const int16_t *coarse;   /* the MA-7's 13-bit samples, or NULL where they are not known */

    /* A formula draws the arch of its family several times, and gives each quarter a sign. */
    enum formula formula;
    uint16_t arches; /* in a cycle */
    int8_t signs[4];

    bool jumps;      /* it has an edge, or no formula */
    float steepness; /* its greatest slope; a sine's is 1 */
};

struct shapes {
    struct waveform waveforms[SHAPES];       /* by WS */
    struct waveform without_formula[SHAPES]; /* the same, but exact and slower */
    int16_t exact[SHAPES][SHAPE_LENGTH];
    int16_t computed[FAMILY_SAW][VARIANT_SQUARE][SHAPE_LENGTH];
    int16_t coarse_sine[SHAPE_LENGTH];
};

void shapes_compute(struct shapes *shapes);

/* For an MA-7, after shapes_compute. */
void shapes_add_coarse_sine(struct shapes *shapes);
