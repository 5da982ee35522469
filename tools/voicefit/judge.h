/*
 * Estimates an FM voice's distance from a few windows of its takes. They come in batches, each
 * spread over all the takes, so that a bad voice can be turned away after the first.
 */
#pragma once

#include "tools/voicefit/distance.h"
#include "tools/voicefit/sketch.h"

#define JUDGE_BATCHES 16

struct voice_batch {
    struct sketch_windows windows;
    struct levels levels;
    floats floor_db, weight;
};

struct judge {
    struct voice_batch batches[JUDGE_BATCHES];
    float gain_db; /* what the probe's volume and pan do to a sketch */
};

struct candidate {
    struct patch patch;
    /* The LFO runs freely, so where it stood in each take is one more unknown. */
    uint8_t lfo_phases[SKETCH_TAKES];
    float cost;                /* the distance and the penalty */
    float sums[JUDGE_BATCHES]; /* of the distances of the batches so far */
};

/* Picks new windows each time. `patch` gives the address and the pan. */
void judge_init(struct judge *judge, const struct patch *patch, const struct reference *references,
                int reference_count);

/*
 * Sets the candidate's loudness and its cost over `depth` batches. Returns false as soon as it
 * looks like costing more than the `rival`, if there is one, plus `tolerance`.
 */
bool judge_weigh(const struct judge *judge, struct candidate *candidate, int depth,
                 const struct candidate *rival, float tolerance);
