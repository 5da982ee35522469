/* The wave shapes of an FM operator. */
#pragma once

#include <stdint.h>

#define SHAPES 32
#define SHAPE_LENGTH 1024

struct shapes {
    /* By WS, then phase. The spare sample lets a kernel read 32 bits at any index. */
    int16_t samples[SHAPES * SHAPE_LENGTH + 1];
};

void shapes_compute(struct shapes *shapes);
