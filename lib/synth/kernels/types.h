/* The vector types of a kernel. Its file defines WIDTH, in lanes, and TARGET first. */
#pragma once

#include <string.h>

#include "synth/kernels/kernel.h"

typedef int32_t vint __attribute__((vector_size(4 * WIDTH), may_alias));
typedef uint32_t vuint __attribute__((vector_size(4 * WIDTH), may_alias));
typedef float vfloat __attribute__((vector_size(4 * WIDTH), may_alias));

#define INLINE TARGET static inline __attribute__((always_inline))

INLINE int32_t read_pair(const int16_t *samples)
{
    int32_t pair;

    memcpy(&pair, samples, sizeof(pair));
    return pair;
}

INLINE vint choose(vint mask, vint when_set, vint when_clear)
{
    return (when_set & mask) | (when_clear & ~mask);
}
