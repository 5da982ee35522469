/* Yamaha's 4-bit ADPCM, which SMAF files and some WAVE files hold. */
#pragma once

#include <stdint.h>

#include "base/macros.h"

#define ADPCM_LEAST_STEP 127
#define ADPCM_GREATEST_STEP 24576

/* The state of one channel. */
struct adpcm {
    int32_t sample, step;
};

#define ADPCM_START ((struct adpcm){.sample = 0, .step = ADPCM_LEAST_STEP})

/* Takes one 4-bit code and returns the sample that it stands for. */
static inline int16_t adpcm_decode(struct adpcm *state, unsigned code)
{
    static const int32_t step_scale[] = {230, 230, 230, 230, 307, 409, 512, 614}; /* of 256 */
    int32_t change = state->step * (int32_t)(2 * (code & 7) + 1) / 8;
    int32_t sample = state->sample + (code & 8 ? -change : change);
    int32_t step = state->step * step_scale[code & 7] >> 8;
    state->sample = CLAMP(sample, INT16_MIN, INT16_MAX);
    state->step = CLAMP(step, ADPCM_LEAST_STEP, ADPCM_GREATEST_STEP);
    return (int16_t)state->sample;
}
