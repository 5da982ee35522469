/* The wave shapes of an FM operator. */
#pragma once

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

struct shapes {
    /* By WS, then phase. The spare sample lets a kernel read 32 bits at any index. */
    int16_t samples[SHAPES * SHAPE_LENGTH + 1];
};

void shapes_compute(struct shapes *shapes);
