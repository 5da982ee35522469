/*
 * The MA-7's reverb, which is Schroeder's design at a third of the chip's rate:
 *
 *   filters ─┬─► one early reflection for each side
 *            └─► all-pass diffusers in a row ─► four combs, each with a tap for each side
 */
#pragma once

#include "model/effect.h"
#include "synth/level.h"
#include "synth/tone.h"

#define REVERB_COMBS 4
#define REVERB_DIFFUSERS 3
#define REVERB_LINE_LENGTH 2048

struct reverb {
    /* All share one position. */
    float input[REVERB_LINE_LENGTH];
    float diffusers[REVERB_DIFFUSERS][REVERB_LINE_LENGTH];
    float combs[REVERB_COMBS][REVERB_LINE_LENGTH];
    unsigned position;

    struct biquad high_pass, low_pass, anti_alias;
    unsigned early_delays[2];
    float early_gain;
    unsigned density; /* how many diffusers are used */
    float damping;
    float feedback[REVERB_COMBS], tap_gains[REVERB_COMBS];
    struct stereo before, after; /* its last two outputs */
};

/* Leaves it silent. */
void reverb_init(struct reverb *reverb, const struct effect_settings *settings);

/* One frame. Its number says which third of the reverb's own frame this is. */
struct stereo reverb_run(struct reverb *reverb, struct stereo input, uint64_t frame);
