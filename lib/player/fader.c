#include "player/fader.h"

#include <math.h>
#include <stdbool.h>

#if defined(__SSE2__)
#include <emmintrin.h>
#elif defined(__ARM_NEON)
#include <arm_neon.h>
#endif

#include <smaf/base.h>

#include "base/macros.h"

#define FULL_SCALE 32768.0F
#define MAX_GAIN 1000.0F

struct gains {
    float left, right;
};

void fader_init(struct fader *fader)
{
    *fader = (struct fader){.volume.target = 1};
}

/* Worked out from the end and not summed, so that it lands exactly. */
static float ramp_value(const struct ramp *ramp)
{
    return ramp->target - ramp->step * (float)ramp->frames_left;
}

void ramp_start(struct ramp *ramp, float target, uint64_t frames)
{
    float distance = target - ramp_value(ramp);

    *ramp = (struct ramp){target, frames ? distance / (float)frames : 0, frames};
}

void fader_set_volume(struct fader *fader, float gain, uint32_t ramp_ms)
{
    ramp_start(&fader->volume, isnan(gain) ? 0 : CLAMP(gain, 0, MAX_GAIN),
               (uint64_t)ramp_ms * SMAF_RATE / 1000);
}

void fader_set_pan(struct fader *fader, float pan, uint32_t ramp_ms)
{
    ramp_start(&fader->pan, isnan(pan) ? 0 : CLAMP(pan, -1, 1),
               (uint64_t)ramp_ms * SMAF_RATE / 1000);
}

static bool is_moving(const struct fader *fader)
{
    return fader->volume.frames_left > 0 || fader->pan.frames_left > 0;
}

static struct gains next_gains(struct fader *fader)
{
    float volume = ramp_value(&fader->volume);
    float pan = ramp_value(&fader->pan);

    fader->volume.frames_left -= fader->volume.frames_left > 0;
    fader->pan.frames_left -= fader->pan.frames_left > 0;
    return (struct gains){volume * MIN(1 - pan, 1), volume * MIN(1 + pan, 1)};
}

void fader_to_float(struct fader *fader, const int32_t *sum, float *out, size_t frames)
{
    while (frames > 0) {
        size_t run = is_moving(fader) ? 1 : frames;
        struct gains gains = next_gains(fader);
        float left = gains.left / FULL_SCALE;
        float right = gains.right / FULL_SCALE;

        for (size_t i = 0; i < run; i++, sum += 2, out += 2) {
            out[0] = (float)sum[0] * left;
            out[1] = (float)sum[1] * right;
        }
        frames -= run;
    }
}

/* Compilers do not find the saturating pack, which every x86-64 and AArch64 processor has. */
static void saturate(const int32_t *sum, int16_t *out, size_t count)
{
    size_t i = 0;

#if defined(__SSE2__)
    for (; i + 8 <= count; i += 8) {
        __m128i low = _mm_loadu_si128((const __m128i *)(sum + i));
        __m128i high = _mm_loadu_si128((const __m128i *)(sum + i + 4));

        _mm_storeu_si128((__m128i *)(out + i), _mm_packs_epi32(low, high));
    }
#elif defined(__ARM_NEON)
    for (; i + 4 <= count; i += 4)
        vst1_s16(out + i, vqmovn_s32(vld1q_s32(sum + i)));
#endif
    for (; i < count; i++)
        out[i] = (int16_t)CLAMP(sum[i], INT16_MIN, INT16_MAX);
}

static int16_t scale(float sample, float gain)
{
    float value = sample * gain;

    return (int16_t)lrintf(CLAMP(value, -FULL_SCALE, FULL_SCALE - 1));
}

void fader_to_int16(struct fader *fader, const int32_t *sum, int16_t *out, size_t frames)
{
    if (!is_moving(fader) && fader->volume.target == 1 && fader->pan.target == 0) {
        saturate(sum, out, frames * 2);
        return;
    }
    for (size_t i = 0; i < frames; i++, sum += 2, out += 2) {
        struct gains gains = next_gains(fader);

        out[0] = scale((float)sum[0], gains.left);
        out[1] = scale((float)sum[1], gains.right);
    }
}

void floats_to_int16(const float *samples, int16_t *out, size_t frames)
{
    for (size_t i = 0; i < frames * 2; i++)
        out[i] = scale(samples[i], FULL_SCALE);
}
