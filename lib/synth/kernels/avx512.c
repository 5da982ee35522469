#define WIDTH 16
#define TARGET __attribute__((target("avx512f,avx512bw,avx512dq")))

#include <immintrin.h>

#include "synth/kernels/types.h"

#ifndef __OPTIMIZE__ /* gcc's intrinsics are then macros, which pass their masks as signed */
#pragma GCC diagnostic ignored "-Wsign-conversion"
#endif

INLINE vint look_up(const int16_t *table, vuint index)
{
    __mmask16 all = 0xFFFF;

    /* As for AVX2. */
    __asm__("" : "+k"(all));
    return (vint)_mm512_mask_i32gather_epi32(_mm512_setzero_si512(), all, (__m512i)index, table,
                                             sizeof(*table));
}

INLINE vint scale(vint sample, vint amplitude)
{
    return (vint)_mm512_madd_epi16((__m512i)sample, (__m512i)amplitude) >> 15;
}

INLINE vint amplitude_of(vuint level, vuint gain)
{
    return (vint)_mm512_mulhi_epu16((__m512i)(level >> 16), (__m512i)(gain + gain));
}

INLINE vuint multiply_level(vuint level, vuint multiplier)
{
    __m512i even = _mm512_mul_epu32((__m512i)level, (__m512i)multiplier);
    __m512i odd = _mm512_mul_epu32(_mm512_srli_epi64((__m512i)level, 32),
                                   _mm512_srli_epi64((__m512i)multiplier, 32));

    return (vuint)_mm512_mask_blend_epi32(0xAAAA, _mm512_srli_epi64(even, MULTIPLIER_BITS),
                                          _mm512_slli_epi64(odd, 32 - MULTIPLIER_BITS));
}

INLINE void add_sums(int32_t *frame, vint left, vint right)
{
    __m512i eight = _mm512_add_epi32(_mm512_unpacklo_epi32((__m512i)left, (__m512i)right),
                                     _mm512_unpackhi_epi32((__m512i)left, (__m512i)right));
    __m256i four =
        _mm256_add_epi32(_mm512_castsi512_si256(eight), _mm512_extracti64x4_epi64(eight, 1));
    __m128i two = _mm_add_epi32(_mm256_castsi256_si128(four), _mm256_extracti128_si256(four, 1));
    __m128i one = _mm_add_epi32(two, _mm_unpackhi_epi64(two, two));

    _mm_storeu_si64(frame, _mm_add_epi32(one, _mm_loadu_si64(frame)));
}

#include "synth/kernels/avx512-shape.h"
#include "synth/kernels/vector-fm.h"

TARGET static uint32_t lanes_with_irregular_shapes(const struct fm_lanes *fm)
{
    uint32_t lanes = 0;

    for (unsigned lane = 0; lane < LANES; lane += WIDTH) {
        for (unsigned i = 0; i < PATCH_OPERATORS; i++) {
            vint ws = LOAD(fm->operators[i].shape) >> __builtin_ctz(SHAPE_LENGTH);
            vint irregular = (ws == FAMILY_SINE * FAMILY_SIZE + VARIANT_EXPONENTIAL) |
                             (ws == FAMILY_SAW * FAMILY_SIZE + VARIANT_FIRST_QUARTERS);

            lanes |= (uint32_t)_mm512_movepi32_mask((__m512i)irregular) << lane;
        }
    }
    return lanes;
}

static void render_any_shape(struct fm_lanes *fm, struct lane_use use, const struct run *run)
{
    (lanes_with_irregular_shapes(fm) & use.sounding ? kernel_avx2.render_fm : render_fm)(fm, use,
                                                                                         run);
}

/* The MA-3's eight voices fill the narrower vectors. */
static void render_pcm(struct pcm_lanes *pcm, uint32_t sounding, const struct run *run)
{
    kernel_avx2.render_pcm(pcm, sounding, run);
}

const struct kernel kernel_avx512 = {"avx512", render_any_shape, render_pcm};
