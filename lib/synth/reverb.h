/* The MA-7's reverb: one early reflection a side, and a tail from a network of delay lines. */
#pragma once

#include "model/effect.h"
#include "synth/level.h"
#include "synth/tone.h"

#define REVERB_LINES 8
#define REVERB_DIFFUSERS 2
#define REVERB_LINE_LENGTH 2048

struct reverb {
    /* All share one position. */
    float input[REVERB_LINE_LENGTH];
    float diffusers[REVERB_DIFFUSERS][REVERB_LINE_LENGTH];
    float lines[REVERB_LINES][REVERB_LINE_LENGTH];
    unsigned position;

    struct one_pole high_pass, low_pass, dampers[REVERB_LINES];
    float line_gains[REVERB_LINES];
    unsigned early_delays[2];
    float early_gain, late_gain;

    /* It runs at a third of the chip's rate. */
    unsigned third;
    float gathered, last_input;
    struct stereo before, after;
};

/* Leaves it silent. */
void reverb_init(struct reverb *reverb, const struct effect_settings *settings);

/* One frame. */
struct stereo reverb_run(struct reverb *reverb, struct stereo input);
