#include "write/recordings/adpcm.h"

#include <math.h>

#include "base/adpcm.h"
#include "base/macros.h"

#define CODES 16
#define SIGN 8
#define LOOKAHEAD 3

/* A code of size n moves the output by (2n + 1) / 8 of the step. */
static unsigned nearest_code(const struct adpcm *state, float sample)
{
    float change = sample - (float)state->sample;
    unsigned size = (unsigned)(fabsf(change) * 4 / (float)state->step);
    return (change < 0 ? SIGN : 0) | MIN(size, 7);
}

/* The squared error of a code, and of the best that can follow it. */
static float cost_of(struct adpcm state, unsigned code, const float *samples, size_t count)
{
    float cost = 0;

    for (size_t i = 0; i < count; i++) {
        float error =
            samples[i] - (float)adpcm_decode(&state, i ? nearest_code(&state, samples[i]) : code);
        cost += error * error;
    }
    return cost;
}

/* A code also sets the next step, so the nearest is often not the best. */
static unsigned best_code(const struct adpcm *state, const float *samples, size_t count)
{
    unsigned best = 0;
    float lowest = INFINITY;

    for (unsigned code = 0; code < CODES; code++) {
        float cost = cost_of(*state, code, samples, MIN(count, 1 + LOOKAHEAD));
        if (cost < lowest) {
            lowest = cost;
            best = code;
        }
    }
    return best;
}

void adpcm_encode(struct buffer *out, const float *samples, size_t count)
{
    struct adpcm state = ADPCM_START;
    unsigned low = 0;

    for (size_t i = 0; i < count; i++) {
        unsigned code = best_code(&state, samples + i, count - i);
        adpcm_decode(&state, code);
        if (i % 2)
            buffer_u8(out, code << 4 | low);
        low = code;
    }
    if (count % 2)
        buffer_u8(out, low);
}
