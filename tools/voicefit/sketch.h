/*
 * Computes eight windows of an FM patch, anywhere in its notes, without the sound between them.
 * It follows the synthesiser's laws, and is what makes the search fast.
 */
#pragma once

#include "model/patch.h"
#include "tools/voicefit/take.h"

/* Envelopes are straight lines between multiples of this many frames from the key-on. */
#define SKETCH_STEP 32

/* One note for each window. Times are in frames from its key-on. */
struct sketch_notes {
    ints start; /* of the window: a multiple of SKETCH_STEP */
    ints off, damper_off, cut;
    ints key, modulation;
    ints take;
    floats gain;  /* 0 where the window has no note */
    floats faint; /* an amplitude that is too low to matter */
};

/* Call it once, first. */
void sketch_prepare(void);

/*
 * Adds the notes to `samples`, or with `is_first` writes them. The LFO's phase at key-on is in
 * 256ths for each take.
 */
void sketch_render(const struct patch *patch, const uint8_t lfo_phases[MAX_TAKES],
                   const struct sketch_notes *notes, bool is_first, floats samples[WINDOW]);

int sketch_operator_count(const struct patch *patch);
bool sketch_is_carrier(const struct patch *patch, int index);
bool sketch_has_feedback(const struct patch *patch, int index);
