/* x86-64 with AVX2 and BMI2: a cell in each vector. */
#define WIDTH 16
#define TARGET __attribute__((target("avx2,bmi2")))

#include <immintrin.h>
#include <string.h>

#include "synth/kernels/vector.h"

#define ODD_SHORTS 0xAA

INLINE vshort multiply(vshort a, vshort b)
{
    return (vshort)_mm256_mulhrs_epi16((__m256i)a, (__m256i)b);
}

INLINE vshort multiply_down(vshort a, vshort b)
{
    vushort high = (vushort)_mm256_mulhi_epi16((__m256i)a, (__m256i)b);

    return (vshort)(high << (16 - AMPLITUDE_BITS) | (vushort)a * (vushort)b >> AMPLITUDE_BITS);
}

INLINE vshort add_saturated(vshort a, vshort b)
{
    return (vshort)_mm256_adds_epi16((__m256i)a, (__m256i)b);
}

INLINE vshort subtract_saturated(vshort a, vshort b)
{
    return (vshort)_mm256_subs_epi16((__m256i)a, (__m256i)b);
}

INLINE vshort absolute(vshort a)
{
    return (vshort)_mm256_abs_epi16((__m256i)a);
}

INLINE vshort sign_by_half(vshort magnitude, vushort phase)
{
    return (vshort)_mm256_sign_epi16((__m256i)magnitude, (__m256i)phase);
}

/* The quarter picks a sign for the high byte. An index with its top bit set clears the low one. */
INLINE vshort sign_by_quarter(vshort magnitude, vushort phase, const struct waveform *waveform)
{
    int32_t signs;

    memcpy(&signs, waveform->signs, sizeof(signs));
    return sign_by_half(magnitude, (vushort)_mm256_shuffle_epi8(_mm256_set1_epi32(signs),
                                                                (__m256i)(phase >> 6 | 0x80)));
}

/* The even frames, then the odd ones. */
INLINE struct wide ramp(vuint start, vuint step)
{
    vuint even = start + step * (vuint){0, 2, 4, 6, 8, 10, 12, 14};

    return (struct wide){even, even + step};
}

INLINE vushort high_halves(struct wide values)
{
    return (vushort)_mm256_blend_epi16((__m256i)(values.first >> 16), (__m256i)values.second,
                                       ODD_SHORTS);
}

INLINE vushort low_halves(struct wide values)
{
    return (vushort)_mm256_blend_epi16((__m256i)values.first, (__m256i)(values.second << 16),
                                       ODD_SHORTS);
}

/* Eight frames read at most eight samples in a row, so a shuffle can pick them. */
INLINE void read_pairs(const int16_t *samples, vushort index, uint32_t position, uint32_t step,
                       vshort pairs[2])
{
    const int16_t *early = &samples[position >> POSITION_BITS];
    const int16_t *late = &samples[(position + WIDTH / 2 * step) >> POSITION_BITS];
    vushort first = (vushort)_mm256_shuffle_epi8((__m256i)index, _mm256_set1_epi16(0x0100));
    __m256i bytes = (__m256i)((index - first) * 0x0202 + 0x0100);

    pairs[0] = (vshort)_mm256_shuffle_epi8(
        _mm256_loadu2_m128i((const __m128i_u *)late, (const __m128i_u *)early), bytes);
    pairs[1] = (vshort)_mm256_shuffle_epi8(
        _mm256_loadu2_m128i((const __m128i_u *)(late + 1), (const __m128i_u *)(early + 1)), bytes);
}

INLINE void widen(const int16_t *row, vint halves[2])
{
    halves[0] = (vint)_mm256_cvtepi16_epi32(_mm_loadu_si128((const __m128i_u *)row));
    halves[1] = (vint)_mm256_cvtepi16_epi32(_mm_loadu_si128((const __m128i_u *)(row + WIDTH / 2)));
}

INLINE void store_rounded(int32_t *out, vfloat left, vfloat right)
{
    __m256i lefts = _mm256_cvtps_epi32((__m256)left);
    __m256i rights = _mm256_cvtps_epi32((__m256)right);
    __m256i low = _mm256_unpacklo_epi32(lefts, rights);
    __m256i high = _mm256_unpackhi_epi32(lefts, rights);

    INTS(out) = (vint)_mm256_permute2x128_si256(low, high, 0x20);
    INTS(out + WIDTH / 2) = (vint)_mm256_permute2x128_si256(low, high, 0x31);
}

const struct kernel kernel_avx2 = KERNEL("avx2");
