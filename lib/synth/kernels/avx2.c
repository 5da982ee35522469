#define WIDTH 8
#define TARGET __attribute__((target("avx2")))

#include <immintrin.h>

#include "synth/kernels/types.h"

INLINE vint look_up(const int16_t *table, vuint index)
{
    __m256i all = _mm256_set1_epi32(-1);

    /* A mask that the compiler cannot see through makes it clear the destination, on whose old
     * value the gather would otherwise wait. */
    __asm__("" : "+x"(all));
    return (vint)_mm256_mask_i32gather_epi32(_mm256_setzero_si256(), (const int *)table,
                                             (__m256i)index, all, sizeof(*table));
}

INLINE __m128i read_four_pairs(const int16_t *const *waves, const volatile uint32_t *index)
{
    return _mm_setr_epi32(read_pair(&waves[0][index[0]]), read_pair(&waves[1][index[1]]),
                          read_pair(&waves[2][index[2]]), read_pair(&waves[3][index[3]]));
}

INLINE vint read_pairs(const int16_t *const *waves, vuint index)
{
    /* Through memory, which is cheaper than extracting each lane. */
    volatile vuint stored = index;
    const volatile uint32_t *lanes = (const volatile uint32_t *)&stored;

    return (vint)_mm256_setr_m128i(read_four_pairs(waves, lanes),
                                   read_four_pairs(waves + 4, lanes + 4));
}

INLINE vint scale(vint sample, vint amplitude)
{
    return (vint)_mm256_madd_epi16((__m256i)sample, (__m256i)amplitude) >> 15;
}

INLINE vint amplitude_of(vuint level, vuint gain)
{
    return (vint)_mm256_mulhi_epu16((__m256i)(level >> 16), (__m256i)(gain + gain));
}

INLINE vuint multiply_level(vuint level, vuint multiplier)
{
    __m256i even = _mm256_mul_epu32((__m256i)level, (__m256i)multiplier);
    __m256i odd = _mm256_mul_epu32(_mm256_srli_epi64((__m256i)level, 32),
                                   _mm256_srli_epi64((__m256i)multiplier, 32));

    return (vuint)_mm256_blend_epi32(_mm256_srli_epi64(even, MULTIPLIER_BITS),
                                     _mm256_slli_epi64(odd, 32 - MULTIPLIER_BITS), 0xAA);
}

INLINE void add_sums(int32_t *frame, vint left, vint right)
{
    __m256i four = _mm256_add_epi32(_mm256_unpacklo_epi32((__m256i)left, (__m256i)right),
                                    _mm256_unpackhi_epi32((__m256i)left, (__m256i)right));
    __m128i two = _mm_add_epi32(_mm256_castsi256_si128(four), _mm256_extracti128_si256(four, 1));
    __m128i one = _mm_add_epi32(two, _mm_unpackhi_epi64(two, two));

    _mm_storeu_si64(frame, _mm_add_epi32(one, _mm_loadu_si64(frame)));
}

#include "synth/kernels/table-shape.h"
#include "synth/kernels/vector-fm.h"
#include "synth/kernels/vector-pcm.h"

const struct kernel kernel_avx2 = {"avx2", render_fm, render_pcm};
