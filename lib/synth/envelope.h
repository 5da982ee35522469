/*
 * An operator's envelope. When a stage begins, the frame at which it will end is worked out, so no
 * sample has to be tested against a threshold.
 */
#pragma once

#include "model/patch.h"
#include "synth/span.h"

#define ENVELOPE_NEVER UINT64_MAX
#define LEVEL_FULL 0x80000000u
#define GAIN_FULL 32767
/* Total level and key scaling both go in whole numbers of this step, and never reach the last. */
#define GAIN_STEP_DB 0.1875
#define GAIN_STEPS 512
#define FACTOR_BITS 30
#define FACTOR_UNITY (1u << FACTOR_BITS)
/* A rate is four times the patch's, plus an offset by the pitch. The chip stops at this one. */
#define RATE_FASTEST 60

enum envelope_stage {
    ENVELOPE_OFF,
    ENVELOPE_ATTACK,
    ENVELOPE_DECAY,
    ENVELOPE_SUSTAIN,
    ENVELOPE_RELEASE,
    ENVELOPE_FADE, /* a release at the highest rate, whatever the patch says */
};

/* How a level falls at one rate. */
struct slope {
    /* From -1 towards 0, as in a struct fall. */
    alignas(CELL_BYTES) int16_t by_frame[MS_FRAMES];
    int16_t by_period[2 * PAGE_PERIODS];
    uint32_t frame_factor, ms_factor, page_factor; /* of FACTOR_UNITY */
    double nepers;                                 /* a frame */
};

struct envelope_tables {
    struct slope slopes[RATE_FASTEST + 1]; /* by rate; 0 holds the level */
    double sustain_levels[16];             /* by SL */
    uint16_t gains[GAIN_STEPS];            /* by attenuation */
};

struct envelope {
    const struct envelope_tables *tables;
    const struct patch_operator *op;
    unsigned rate_offset; /* from the pitch */
    uint32_t gain;        /* total level and key scaling, up to GAIN_FULL */
    /* It ends when its level is 0, as on the chip, and not as soon as it is silent. */
    bool lingers;

    enum envelope_stage stage;
    uint64_t stage_end;
    /* Each frame, the level falls by the slope and rises by the increment. */
    const struct slope *slope;
    uint32_t increment;
    uint32_t level;
    uint64_t frame; /* the level's: within this page, or when the envelope went off */
};

void envelope_compute_tables(struct envelope_tables *tables);

/* At the start of its attack. Set rate_offset and the gain, and then call envelope_rescale. */
void envelope_init(struct envelope *envelope, const struct envelope_tables *tables,
                   const struct patch_operator *op, uint32_t level);

/* For an attenuation of 0 dB or more. Then call envelope_rescale. */
void envelope_set_gain(struct envelope *envelope, double attenuation_db);

/* Enters a stage from the present level. */
void envelope_enter(struct envelope *envelope, enum envelope_stage stage, uint64_t now);

/* Goes on in the same stage after a change of rate_offset or gain. */
void envelope_rescale(struct envelope *envelope, uint64_t now);

/* The level, up to LEVEL_FULL. */
uint32_t envelope_level(const struct envelope *envelope, uint64_t now);

/* Writes the span's amplitudes into a row, and moves on. `tremolo` is from lfo_tremolo. */
void envelope_render(struct envelope *envelope, int16_t *amplitudes, const int16_t *tremolo,
                     const struct span *span);

/* Moves on over a span whose amplitudes are not wanted. */
void envelope_pass(struct envelope *envelope, const struct span *span);

/* Moves on to a later frame, in a time that does not depend on how far it is. */
void envelope_skip_to(struct envelope *envelope, uint64_t frame);

static inline bool envelope_holds(const struct envelope *envelope)
{
    return envelope->slope->frame_factor == FACTOR_UNITY && !envelope->increment;
}

/* True if it will give nothing but 0 until the next key-on. An attack rate of 0 never leaves it. */
static inline bool envelope_is_silent(const struct envelope *envelope)
{
    return !envelope->level && !envelope->increment;
}

/* No amplitude will be higher than this, until the gain changes or the key goes down again. */
static inline uint32_t envelope_ceiling(const struct envelope *envelope)
{
    return (uint32_t)kernel_amplitude(envelope->increment ? LEVEL_FULL : envelope->level,
                                      envelope->gain);
}
