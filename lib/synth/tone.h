/* The one-pole filters of the MA-7's effects. */
#pragma once

#include <math.h>

/* Added to a unit's input, it keeps a dying sound from becoming denormal numbers, which are slow.
 */
#define TONE_BIAS 1e-10F

struct one_pole {
    float share; /* of the way to its input that it moves in a frame */
    float value;
};

/* An effect's frequencies are sixths of an octave above 20 Hz. */
static inline struct one_pole one_pole_at(unsigned sixths, double rate_hz)
{
    return (struct one_pole){(float)(1 - exp(-2 * M_PI * 20 * exp2(sixths / 6.0) / rate_hz)), 0};
}

static inline float one_pole_low(struct one_pole *pole, float input)
{
    return pole->value += pole->share * (input - pole->value);
}

static inline float one_pole_high(struct one_pole *pole, float input)
{
    return input - one_pole_low(pole, input);
}
