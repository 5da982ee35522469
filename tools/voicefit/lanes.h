/* Eight analysis frames side by side, one in each lane of a vector. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#ifdef __AVX2__
#include <immintrin.h>
#endif

#define WIDTH 8

typedef float floats __attribute__((vector_size(WIDTH * 4)));
typedef int32_t ints __attribute__((vector_size(WIDTH * 4)));
typedef uint32_t words __attribute__((vector_size(WIDTH * 4)));

#define TO_FLOATS(vector) __builtin_convertvector(vector, floats)
#define TO_INTS(vector) __builtin_convertvector(vector, ints)

static inline floats lanes_all(float value)
{
    return (floats){0} + value;
}

/* A mask is the result of a comparison. */
static inline floats lanes_select(ints mask, floats yes, floats no)
{
    return (floats)(((ints)yes & mask) | ((ints)no & ~mask));
}

static inline floats lanes_max(floats a, floats b)
{
#ifdef __AVX2__
    return _mm256_max_ps(a, b);
#else
    return lanes_select(a > b, a, b);
#endif
}

static inline floats lanes_min(floats a, floats b)
{
#ifdef __AVX2__
    return _mm256_min_ps(a, b);
#else
    return lanes_select(a < b, a, b);
#endif
}

static inline floats lanes_abs(floats a)
{
    return (floats)((ints)a & INT32_MAX);
}

static inline float lanes_sum(floats a)
{
    float sum = 0;

    for (int lane = 0; lane < WIDTH; lane++)
        sum += a[lane];
    return sum;
}

static inline bool lanes_any(ints mask)
{
    int32_t any = 0;

    for (int lane = 0; lane < WIDTH; lane++)
        any |= mask[lane];
    return any;
}

/* These two are good to 0.01 dB. */
static inline floats lanes_log2(floats a)
{
    floats mantissa = (floats)(((ints)a & 0x007FFFFF) | 0x3F800000);
    floats ratio = (mantissa - 1) / (mantissa + 1);

    return TO_FLOATS(((ints)a >> 23) - 127) + ratio * (2.8820F + 1.0620F * ratio * ratio);
}

static inline floats lanes_exp2(floats a)
{
    floats biased = lanes_max(a, lanes_all(-40)) + 127;
    ints whole = TO_INTS(biased);
    floats part = biased - TO_FLOATS(whole);

    return (floats)(whole << 23) * (1 + part * (0.6951F + part * (0.2276F + part * 0.0773F)));
}
