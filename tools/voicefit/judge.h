/*
 * Estimates an FM patch's distance from a few windows of its takes. They come in batches, each
 * spread over all the takes, so that a bad patch can be turned away after the first.
 */
#pragma once

#include "tools/voicefit/sketch.h"

#define JUDGE_BATCHES 40
/* How many notes may sound in one window. */
#define JUDGE_LAYERS 4

struct window_batch {
    struct sketch_notes layers[JUDGE_LAYERS]; /* the newest notes first */
    int layer_count;
    bool is_frozen;
    struct levels background; /* if it is, the earlier notes */
    struct levels levels;
    floats floor_db, weight;
};

struct judge {
    struct window_batch batches[JUDGE_BATCHES];
};

struct candidate {
    struct patch patch;
    /* The LFO runs freely, so where it stood in a probe is one more unknown. */
    uint8_t lfo_phases[MAX_TAKES];
    float cost;                /* the distance and the penalty */
    float sums[JUDGE_BATCHES]; /* of the distances of the batches so far */
};

/* Picks new windows each time. The takes must have their gains. */
void judge_init(struct judge *judge, const struct takes *takes);

/* From now on only each window's newest note is computed. Earlier ones sound as with this patch. */
void judge_freeze(struct judge *judge, const struct candidate *candidate, int depth);

/*
 * Sets the candidate's cost over `depth` batches. If there is a `rival` it also sets the
 * candidate's loudness, and returns false as soon as it looks like costing more than the rival
 * plus `tolerance`.
 */
bool judge_weigh(const struct judge *judge, struct candidate *candidate, int depth,
                 const struct candidate *rival, float tolerance);
