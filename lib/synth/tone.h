/* The filters of the MA-7's effects. */
#pragma once

#include <math.h>
#include <stdbool.h>

#include <smaf/base.h>

/* Added to a unit's input, it keeps a dying sound from becoming denormal numbers, which are slow.
 */
#define TONE_BIAS 1e-10F

struct one_pole {
    float share; /* of the way to its input that it moves in a frame */
    float value;
};

/* An effect's frequencies are sixths of an octave above 20 Hz, up to 20 kHz. */
static inline double radians_a_frame(unsigned sixths)
{
    return 2 * M_PI * 20 * exp2(fmin(sixths / 6.0, 10)) / SMAF_RATE;
}

static inline struct one_pole one_pole_at(unsigned sixths)
{
    return (struct one_pole){(float)(1 - exp(-radians_a_frame(sixths))), 0};
}

static inline float one_pole_low(struct one_pole *pole, float input)
{
    return pole->value += pole->share * (input - pole->value);
}

static inline float one_pole_high(struct one_pole *pole, float input)
{
    return input - one_pole_low(pole, input);
}

struct biquad {
    float forward[3], backward[2];
    float state[2];
};

/* A slope of 6 dB an octave, by the bilinear transform. */
static inline struct biquad biquad_first_order(unsigned sixths, bool passes_highs)
{
    float warped = (float)tan(radians_a_frame(sixths) / 2);
    float gain = (passes_highs ? 1 : warped) / (1 + warped);

    return (struct biquad){{gain, passes_highs ? -gain : gain}, {(warped - 1) / (warped + 1)}, {0}};
}

static inline float biquad_run(struct biquad *filter, float input)
{
    float output = filter->forward[0] * input + filter->state[0];

    filter->state[0] = filter->forward[1] * input - filter->backward[0] * output + filter->state[1];
    filter->state[1] = filter->forward[2] * input - filter->backward[1] * output + TONE_BIAS;
    return output;
}
