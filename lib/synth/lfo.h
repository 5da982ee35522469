/* A voice's low-frequency oscillator: a triangle, for tremolo and vibrato. */
#pragma once

#include "synth/span.h"

#define LFO_DEPTHS 4
#define LFO_OFF LFO_DEPTHS /* as a depth */
#define LFO_SLOPE 512      /* table steps from one extreme to the other */

/* A cycle of each, by depth. */
struct lfo_tables {
    int16_t tremolo[LFO_DEPTHS][2 * LFO_SLOPE]; /* a negated gain, with AMPLITUDE_BITS */
    int16_t vibrato[LFO_DEPTHS][2 * LFO_SLOPE]; /* a change of frequency, with VIBRATO_BITS */
};

/* It stands still until it is first given a rate, and no note restarts it. */
struct lfo {
    uint32_t origin; /* its phase at frame 0, had it always run at this rate */
    uint32_t step;
};

/* One LFO's values over a span. Operators that ask for the same depth in turn share the work. */
struct lfo_values {
    const struct lfo_tables *tables;
    struct lfo lfo;
    unsigned tremolo_depth, vibrato_depth; /* of what is held below */
    /* A kernel may read past the end of the page. */
    int16_t tremolo[2 * PAGE_PERIODS];
    int16_t vibrato[2 * PAGE_PERIODS];
};

void lfo_compute_tables(struct lfo_tables *tables);

/* The phase is kept at the start of the present period. */
void lfo_set_rate(struct lfo *lfo, unsigned rate, uint64_t now);

/* For each voice and span, before its operators ask. */
static inline void lfo_values_start(struct lfo_values *values, struct lfo lfo)
{
    values->lfo = lfo;
    values->tremolo_depth = values->vibrato_depth = LFO_OFF;
}

void lfo_fill_tremolo(struct lfo_values *values, unsigned depth, const struct span *span);
void lfo_fill_vibrato(struct lfo_values *values, unsigned depth, const struct span *span);

/* The negated gain for each period of the page, in the span's milliseconds. NULL for LFO_OFF. */
static inline const int16_t *lfo_tremolo(struct lfo_values *values, unsigned depth,
                                         const struct span *span)
{
    if (depth == LFO_OFF)
        return NULL;
    if (depth != values->tremolo_depth)
        lfo_fill_tremolo(values, depth, span);
    return values->tremolo;
}

/* The change of frequency for each period, likewise. NULL for LFO_OFF. */
static inline const int16_t *lfo_vibrato(struct lfo_values *values, unsigned depth,
                                         const struct span *span)
{
    if (depth == LFO_OFF)
        return NULL;
    if (depth != values->vibrato_depth)
        lfo_fill_vibrato(values, depth, span);
    return values->vibrato;
}
