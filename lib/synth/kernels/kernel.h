/*
 * The inner loops, and the state that they work on. Each sounding voice has a lane, and each
 * quantity is an array by lane, so that one vector instruction advances many voices by a sample.
 *
 * kernel-c.c defines the arithmetic. Every other kernel gives the same samples and the same state.
 */
#pragma once

#include <stdalign.h>
#include <stddef.h>
#include <stdint.h>

#include "model/patch.h"
#include "synth/lfo.h"
#include "synth/shape.h"

#define LANES 32
#define KERNEL_FRAMES 32 /* the most for one call */

#define LEVEL_FULL 0x80000000u
#define MULTIPLIER_BITS 30
#define GAIN_FULL 32767
#define POSITION_BITS 16
#define PCM_STEP_MAX (1u << POSITION_BITS)

/* A lane whose level and increment are 0 is silent, whatever else it holds. */
struct operator_lanes {
    /* FM: a cycle is 2^32. PCM: a position in the wave, with POSITION_BITS of fraction. */
    alignas(64) uint32_t phase[LANES];
    uint32_t step[LANES];
    /* The envelope: each sample, level = level * multiplier + increment. */
    uint32_t level[LANES];
    uint32_t multiplier[LANES];
    uint32_t increment[LANES];
    uint32_t gain[LANES];  /* total level and key scaling, up to GAIN_FULL */
    uint32_t shape[LANES]; /* FM: WS * SHAPE_LENGTH */
    uint32_t tremolo_depth[LANES], vibrato_depth[LANES];
    uint32_t with_tremolo, with_vibrato; /* bit masks of the lanes whose depth is not LFO_OFF */
};

struct feedback_lanes {
    int32_t last[LANES], before_last[LANES];
    int32_t shift[LANES];
    int32_t enabled[LANES]; /* a mask */
};

/* What belongs to a voice as a whole. */
struct voice_lanes {
    alignas(64) float left[LANES];
    float right[LANES];
    uint32_t lfo_origin[LANES], lfo_step[LANES];
};

struct fm_lanes {
    struct operator_lanes operators[PATCH_OPERATORS];
    alignas(64) struct feedback_lanes feedback[2]; /* of operators 1 and 3 */
    /* The algorithm, as masks. An operator that modulates no other is heard. */
    int32_t one_to_two[LANES], two_to_three[LANES], one_to_four[LANES], three_to_four[LANES];
    struct voice_lanes voices;
};

struct pcm_lanes {
    struct operator_lanes reader;
    uint32_t last[LANES];      /* the index of the last sample, at least 1 */
    uint32_t loop_span[LANES]; /* as a position; 0 stays on the last sample */
    int32_t after_last[LANES]; /* the sample that follows the last */
    struct voice_lanes voices;
    const int16_t *samples[LANES]; /* may dangle in a lane that does not sound */
};

/* Which lanes sound, as bit masks. */
struct lane_use {
    uint32_t sounding;
    uint32_t four_operators;
};

struct kernel_tables {
    struct shapes shapes;
    struct lfo_tables lfo;
};

/* A stretch of time in which only phases and envelopes move. */
struct run {
    const struct kernel_tables *tables;
    uint32_t lfo_frame; /* the frame whose LFO values hold throughout */
    int32_t *mix;       /* interleaved stereo, to add to */
    size_t frames;
};

/* What a kernel does to a silent lane's phase is undefined. */
struct kernel {
    const char *name;
    void (*render_fm)(struct fm_lanes *lanes, struct lane_use use, const struct run *run);
    void (*render_pcm)(struct pcm_lanes *lanes, uint32_t sounding, const struct run *run);
};

extern const struct kernel kernel_c, kernel_avx2, kernel_avx512, kernel_neon;

/* The kernels that this processor can run, from the fastest to kernel_c; NULL past the last. */
const struct kernel *kernel_available(size_t index);
