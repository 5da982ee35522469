/* The MA-7's chorus: a delay for each side, which a triangle moves in opposite directions. */
#pragma once

#include "model/effect.h"
#include "synth/level.h"
#include "synth/tone.h"

#define CHORUS_LINE_LENGTH 1024

struct chorus_side {
    float line[CHORUS_LINE_LENGTH];
    struct one_pole lows, highs;
};

struct chorus {
    struct chorus_side sides[2];
    unsigned position;
    uint32_t lfo_step;
    float least_delay, swing; /* in frames */
    float feedback, dry, wet;
    float low_boost, high_boost; /* a shelf's gain less 1 */
};

/* Leaves it silent. A type that is no chorus lets the sound through. */
void chorus_init(struct chorus *chorus, const struct effect_settings *settings);

/* One frame. The LFO runs from frame 0. */
struct stereo chorus_run(struct chorus *chorus, struct stereo input, uint64_t frame);
