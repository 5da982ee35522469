/* A voice's low-frequency oscillator: a triangle, for tremolo and vibrato. */
#pragma once

#include <stdint.h>

#define LFO_DEPTHS 4
#define LFO_OFF LFO_DEPTHS /* as a depth */
#define LFO_COLUMNS (LFO_DEPTHS + 1)
#define LFO_SLOPE 512 /* table steps from one extreme to the other */
#define LFO_VIBRATO_BITS 20
#define LFO_QUARTER_CYCLE 0x40000000u

struct lfo_tables {
    uint16_t tremolo[LFO_SLOPE + 1][LFO_COLUMNS]; /* a gain, of 32768 */
    int16_t vibrato[LFO_SLOPE + 1][LFO_COLUMNS];  /* the relative change in frequency */
    int16_t spare;                                /* lets a kernel read 32 bits anywhere */
};

/* It stands still until it is first given a rate, and no note restarts it. */
struct lfo {
    uint32_t origin; /* its phase at frame 0, had it always run at this rate */
    uint32_t step;
};

void lfo_compute_tables(struct lfo_tables *tables);
void lfo_set_rate(struct lfo *lfo, unsigned rate, uint64_t now);

static inline unsigned lfo_triangle(uint32_t phase)
{
    unsigned position = phase / (0x80000000u / LFO_SLOPE);

    return position < LFO_SLOPE ? position : 2 * LFO_SLOPE - position;
}

/* Tremolo starts at full level. The result is indexed by depth. */
static inline const uint16_t *lfo_tremolo(const struct lfo *lfo, const struct lfo_tables *tables,
                                          uint64_t now)
{
    return tables->tremolo[lfo_triangle(lfo->origin + lfo->step * (uint32_t)now)];
}

/* Vibrato starts at the centre, rising. */
static inline const int16_t *lfo_vibrato(const struct lfo *lfo, const struct lfo_tables *tables,
                                         uint64_t now)
{
    return tables
        ->vibrato[lfo_triangle(lfo->origin + lfo->step * (uint32_t)now + LFO_QUARTER_CYCLE)];
}
