#define WIDTH 4
#define TARGET

#include <arm_neon.h>

#include "synth/kernels/types.h"

INLINE vint look_up(const int16_t *table, vuint index)
{
    return (vint){table[index[0]], table[index[1]], table[index[2]], table[index[3]]};
}

INLINE vint read_pairs(const int16_t *const *waves, vuint index)
{
    return (vint){read_pair(&waves[0][index[0]]), read_pair(&waves[1][index[1]]),
                  read_pair(&waves[2][index[2]]), read_pair(&waves[3][index[3]])};
}

/* Samples are sign-extended here, so the whole lane can be used. */
INLINE vint scale(vint sample, vint amplitude)
{
    return sample * amplitude >> 15;
}

INLINE vint amplitude_of(vuint level, vuint gain)
{
    return (vint)((level >> 16) * gain >> 15);
}

INLINE vuint multiply_level(vuint level, vuint multiplier)
{
    uint64x2_t low = vmull_u32(vget_low_u32(level), vget_low_u32(multiplier));

    return vshrn_high_n_u64(vshrn_n_u64(low, MULTIPLIER_BITS), vmull_high_u32(level, multiplier),
                            MULTIPLIER_BITS);
}

INLINE void add_sums(int32_t *frame, vint left, vint right)
{
    int32x4_t pairs = vpaddq_s32(left, right);

    vst1_s32(frame, vadd_s32(vld1_s32(frame), vget_low_s32(vpaddq_s32(pairs, pairs))));
}

#include "synth/kernels/table-shape.h"
#include "synth/kernels/vector-fm.h"
#include "synth/kernels/vector-pcm.h"

const struct kernel kernel_neon = {"neon", render_fm, render_pcm};
