/* A voice's sound over a span, before its level and pan: FM operators in their algorithm, or PCM.
 */
#pragma once

#include "synth/pool.h"

/* The rows of a voice's carriers. Their sum is its sound. */
struct sound {
    const int16_t *rows[PATCH_OPERATORS];
    unsigned count;
    unsigned end; /* the frame of the page at which the voice fell silent, else the span's end */
};

/* Whose phases a row holds. */
struct sweep {
    const struct voice_operator *op;
    uint32_t first_phase;
};

/* Room to work in. Nothing in it lasts beyond a span. */
struct workspace {
    struct lfo_values lfo;
    struct sweep sweeps[PATCH_OPERATORS]; /* of the present voice, by the row of `phases` */
    size_t sweep_count;
    struct page_row phases[FEEDBACK_LOOPS], amplitudes[FEEDBACK_LOOPS];
    struct page_row operators[PATCH_OPERATORS];
    struct page_row drafts[2];
    struct page_row filtered;
    /* Only operators 1 and 3 can have feedback. The first rows are used first. */
    struct page_row loops[2 * POOL_VOICES];
};

_Static_assert(FEEDBACK_LOOPS >= PATCH_OPERATORS, "a voice's operators use the rows of phases too");

void sound_init_workspace(struct workspace *work, const struct lfo_tables *tables);

/*
 * Begins a span for the FM voices: finds the operators that can be heard, and renders those whose
 * feedback goes frame by frame, since those are faster side by side.
 */
void sound_prepare_fm(struct pool *pool, struct workspace *work, const struct span *span);

/* These move the voice on. The rows last until the next call. */
void sound_render_fm(struct sound *sound, struct voice *voice, struct workspace *work,
                     const struct span *span);
void sound_render_pcm(struct sound *sound, struct voice *voice, struct workspace *work,
                      const struct span *span);

/* Puts the voice's noise and filter, if it has them, on what one of those two gave. */
void sound_filter(struct sound *sound, struct voice *voice, struct workspace *work,
                  const struct span *span);
