/* The search's chance. `srand48` seeds it. */
#pragma once

#include <math.h>
#include <stdbool.h>
#include <stdlib.h>

static inline float random_unit(void)
{
    return (float)drand48();
}

static inline int random_below(int limit)
{
    return (int)(drand48() * limit);
}

static inline bool random_chance(float probability)
{
    return random_unit() < probability;
}

/* About as large as `scale` at times, and much smaller more often. */
static inline float random_nudge(float scale)
{
    return (2 * random_unit() - 1) * scale * exp2f(2 - 5 * random_unit());
}

/* The same in whole steps, and never 0. */
static inline int random_step(float scale)
{
    float nudge = random_nudge(scale);

    return (int)(nudge < 0 ? floorf(nudge) : ceilf(nudge));
}

/* How much worse a candidate may be and still be taken, in simulated annealing. */
static inline float random_tolerance(float temperature)
{
    return -temperature * logf(random_unit() + 1e-9F);
}
