/*
 * An operator's envelope. The kernel runs one stage; this sets each up and says when it will end,
 * so that no sample has to be tested against a threshold.
 */
#pragma once

#include "synth/kernels/kernel.h"

#define ENVELOPE_NEVER UINT64_MAX

enum envelope_stage {
    ENVELOPE_OFF,
    ENVELOPE_ATTACK,
    ENVELOPE_DECAY,
    ENVELOPE_SUSTAIN,
    ENVELOPE_RELEASE,
    ENVELOPE_FADE, /* a release at the highest rate, whatever the patch says */
};

struct envelope {
    const struct patch_operator *op;
    struct operator_lanes *lanes;
    unsigned lane;
    unsigned rate_offset; /* from the pitch */
    uint32_t gain;        /* without tremolo: it tells at what level silence begins */
    enum envelope_stage stage;
    uint64_t stage_end; /* the frame at which to call envelope_advance */
};

/* Enters a stage from the present level. */
void envelope_enter(struct envelope *envelope, enum envelope_stage stage, uint64_t now);

/* Goes on in the same stage after a change of rate_offset or gain. */
void envelope_rescale(struct envelope *envelope, uint64_t now);

void envelope_advance(struct envelope *envelope, uint64_t now);
