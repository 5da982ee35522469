/* AArch64: a cell in two vectors. */
#define WIDTH 8
#define TARGET

#include <arm_neon.h>
#include <string.h>

#include "synth/kernels/vector.h"

INLINE vshort multiply(vshort a, vshort b)
{
    return vqrdmulhq_s16(a, b);
}

INLINE vshort multiply_down(vshort a, vshort b)
{
    return vqdmulhq_s16(a, b);
}

INLINE vshort add_saturated(vshort a, vshort b)
{
    return vqaddq_s16(a, b);
}

INLINE vshort subtract_saturated(vshort a, vshort b)
{
    return vqsubq_s16(a, b);
}

INLINE vshort absolute(vshort a)
{
    return vabsq_s16(a);
}

INLINE vshort sign_by_half(vshort magnitude, vushort phase)
{
    return magnitude * ((vshort)phase >> 15 | 1);
}

/* The quarter picks a sign for the high byte, and a shift spreads it over the low one. */
INLINE vshort sign_by_quarter(vshort magnitude, vushort phase, const struct waveform *waveform)
{
    int32_t signs;

    memcpy(&signs, waveform->signs, sizeof(signs));

    int8x16_t picked = vqtbl1q_s8((int8x16_t)vdupq_n_s32(signs), (uint8x16_t)(phase >> 6));

    return magnitude * ((vshort)picked >> 8);
}

/* The first four frames, then the rest. */
INLINE struct wide ramp(vuint start, vuint step)
{
    vuint early = start + step * (vuint){0, 1, 2, 3};

    return (struct wide){early, early + 4 * step};
}

INLINE vushort high_halves(struct wide values)
{
    return vuzp2q_u16((uint16x8_t)values.first, (uint16x8_t)values.second);
}

INLINE vushort low_halves(struct wide values)
{
    return vuzp1q_u16((uint16x8_t)values.first, (uint16x8_t)values.second);
}

/* Eight frames read at most eight samples in a row, so a shuffle can pick them. */
INLINE void read_pairs(const int16_t *samples, vushort index, uint32_t position, uint32_t step,
                       vshort pairs[2])
{
    const int16_t *first = &samples[position >> POSITION_BITS];
    uint8x16_t bytes = (uint8x16_t)((index - vdupq_laneq_u16(index, 0)) * 0x0202 + 0x0100);

    (void)step;
    pairs[0] = (vshort)vqtbl1q_s8((int8x16_t)vld1q_s16(first), bytes);
    pairs[1] = (vshort)vqtbl1q_s8((int8x16_t)vld1q_s16(first + 1), bytes);
}

INLINE void widen(const int16_t *row, vint halves[2])
{
    int16x8_t samples = vld1q_s16(row);

    halves[0] = vmovl_s16(vget_low_s16(samples));
    halves[1] = vmovl_high_s16(samples);
}

INLINE void store_rounded(int32_t *out, vfloat left, vfloat right)
{
    int32x4x2_t sides = {{vcvtnq_s32_f32(left), vcvtnq_s32_f32(right)}};

    vst2q_s32(out, sides);
}

const struct kernel kernel_neon = KERNEL("neon");
