/*
 * Computes sixteen windows of an FM voice, anywhere in its notes, without the sound between them.
 * It follows the synthesiser's laws, and is what makes the search fast.
 */
#pragma once

#include "model/patch.h"
#include "tools/voicefit/spectrum.h"

/* Envelopes are straight lines between multiples of this many frames from the key-on. */
#define SKETCH_STEP 32
#define SKETCH_TAKES 3

/* All in frames from the key-on. */
struct sketch_windows {
    ints start; /* a multiple of SKETCH_STEP */
    ints key_off, cut;
    ints take; /* which of the keys */
    uint8_t keys[SKETCH_TAKES];
};

/* Call it once, first. */
void sketch_prepare(void);

/* One carrier at full level has an amplitude of 1. The LFO's phases at key-on are in 256ths. */
void sketch_render(const struct patch *patch, const uint8_t lfo_phases[SKETCH_TAKES],
                   const struct sketch_windows *windows, floats samples[WINDOW]);

int sketch_operator_count(const struct patch *patch);
bool sketch_is_carrier(const struct patch *patch, int index);
