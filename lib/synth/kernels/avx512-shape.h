/*
 * Works out the samples of shape.c in registers, which takes a third of the time of a gather. The
 * results are the table's to the bit, for every shape but the two irregular ones.
 *
 * Within each half cycle u runs from -1 to 1. Every shape is then scale * (1 - w) * q:
 *
 *   sine, clipped sine   w = u * u      q = a cubic in u * u
 *   triangle             w = |u|        q = 1
 *   saw                  w = -u or u    q = 1, at half the scale
 *   square               w = 0          q = 1
 */
#pragma once

#define OSCILLATOR struct polynomial_oscillator

#include <math.h>

#define SIGN INT32_MIN
#define SECOND_QUARTERS 0x40000000
#define FLOAT_TWO 0x40000000

/* Fitted to cos(u * pi / 2) / (1 - u * u), closely enough that no sample rounds the other way. */
#define CUBIC_1 (-0.233698592F)
#define CUBIC_2 0.0199534558F
#define CUBIC_3 (-0.000859069347F)

struct polynomial_oscillator {
    vuint shift, mantissa; /* these move the place in the half cycle into a float from 2 to 4 */
    vint negative, silent; /* the bits of the phase that make it so */
    vint scale;            /* a float's bits */
    vint linear_bits, saw_sign;
    __mmask16 curved;
};

INLINE vint float_bits(float value)
{
    return (vint)_mm512_set1_ps(value);
}

INLINE struct polynomial_oscillator oscillator_of(vuint shape)
{
    vint family = (vint)(shape / SHAPE_LENGTH / FAMILY_SIZE);
    vint variant = (vint)(shape / SHAPE_LENGTH % FAMILY_SIZE);
    vint square = variant == VARIANT_SQUARE;
    vint doubled = (variant == VARIANT_DOUBLE) | (variant == VARIANT_DOUBLE_RECTIFIED);
    vint saw = (family == FAMILY_SAW) & ~square;
    vint scale = choose(saw, float_bits(16384), float_bits(32768));

    scale =
        choose((family == FAMILY_CLIPPED) & ~square, float_bits((float)(32768 * M_SQRT2)), scale);
    return (struct polynomial_oscillator){
        .shift = (vuint)(8 + doubled),
        .mantissa = (vuint)(0x7FC000 & ~(doubled & 0x4000)),
        .negative = (((variant == VARIANT_WHOLE) | (square & (family == FAMILY_SINE))) & SIGN) |
                    ((variant == VARIANT_DOUBLE) & SECOND_QUARTERS),
        .silent =
            (((variant == VARIANT_FIRST_HALF) | doubled | (square & ((family & 1) != 0))) & SIGN) |
            (((variant == VARIANT_FIRST_QUARTERS) | (square & (family >= FAMILY_TRIANGLE))) &
             SECOND_QUARTERS),
        .scale = scale & (variant != VARIANT_EXPONENTIAL),
        .linear_bits = saw | ((family == FAMILY_TRIANGLE) & ~square & INT32_MAX),
        .saw_sign = saw & SIGN,
        .curved = _mm512_movepi32_mask((__m512i)((family <= FAMILY_CLIPPED) & ~square)),
    };
}

INLINE vint oscillator_read(const struct polynomial_oscillator *oscillator, const int16_t *shapes,
                            vuint phase)
{
    __mmask16 negative = _mm512_test_epi32_mask((__m512i)phase, (__m512i)oscillator->negative);
    __mmask16 heard = _mm512_testn_epi32_mask((__m512i)phase, (__m512i)oscillator->silent);
    __m512 scale = _mm512_mask_xor_ps((__m512)oscillator->scale, negative,
                                      (__m512)oscillator->scale, _mm512_set1_ps(-0.0F));
    __m512 u = (__m512)((phase >> oscillator->shift & oscillator->mantissa) | FLOAT_TWO) - 3;
    __m512 z = _mm512_maskz_mul_ps(oscillator->curved, u, u);
    vint linear = ((vint)u & oscillator->linear_bits) ^ (~(vint)scale & oscillator->saw_sign);
    __m512 w = _mm512_mask_mul_ps((__m512)linear, oscillator->curved, u, u);
    __m512 low = _mm512_fmadd_ps(z, _mm512_set1_ps(CUBIC_1), _mm512_set1_ps(1));
    __m512 high = _mm512_fmadd_ps(z, _mm512_set1_ps(CUBIC_3), _mm512_set1_ps(CUBIC_2));
    __m512 sample = _mm512_fmadd_ps(_mm512_fmadd_ps(z * z, high, low),
                                    _mm512_fnmadd_ps(w, scale, scale), _mm512_set1_ps(0.5F));

    (void)shapes;
    /* Range operation 2: the smaller magnitude, with the sign of the first. */
    return (vint)_mm512_maskz_cvttps_epi32(heard,
                                           _mm512_range_ps(sample, _mm512_set1_ps(INT16_MAX), 2));
}
