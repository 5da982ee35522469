/*
 * An operator that modulates itself: the sum of its last two samples moves its phase.
 *
 * Strong feedback is rendered frame by frame, with the chip's arithmetic to the bit, because it can
 * be chaotic: one wrong bit then gives other noise. Weak feedback makes any error smaller, so it is
 * found by passes along time, which vectors do well. The first pass has no feedback, and each later
 * one takes its feedback from the pass before.
 */
#pragma once

#include "synth/span.h"

#define FEEDBACK_DRAFTS_MAX 8

struct sample_pair {
    int16_t before_last, last;
};

struct feedback {
    unsigned fb;     /* the patch's, 0-7 */
    bool is_serial;  /* rendered frame by frame */
    unsigned drafts; /* otherwise, the passes before the one that is heard */
    /* How the last span ended: what was heard, and each draft. */
    struct sample_pair heard, drafted[FEEDBACK_DRAFTS_MAX];
};

/*
 * Chooses how to render it while no amplitude is above `ceiling`, so that no sample is wrong by
 * much more than `tolerance` of full scale.
 */
void feedback_plan(struct feedback *feedback, const struct waveform *waveform, uint32_t ceiling,
                   float tolerance);

/* Renders a span by passes. `in` starts at the span's first millisecond, and `out` is a whole row.
 */
void feedback_render_passes(struct feedback *feedback, int16_t *out, struct oscillation *in,
                            struct page_row drafts[2], const struct span *span);

/* Fills in a loop's shift, and puts the last two samples before the span in its `out`. */
void feedback_open_loop(const struct feedback *feedback, struct feedback_loop *loop,
                        const struct span *span);

/* Renders an open loop with the MA-7's arithmetic, in place of the kernel. */
void feedback_render_coarse(const struct feedback *feedback, const struct feedback_loop *loop,
                            const int16_t *table, const struct span *span);

/* Remembers how the span ended, once the kernel has rendered the loop. */
void feedback_close_loop(struct feedback *feedback, const int16_t *out, const struct span *span);
