#include "synth/lfo.h"

#include <math.h>

#include <smaf/base.h>

#define HALF_CYCLE 0x80000000u

/* By DAM, DVB and LFO. All three are measured on the emulator. */
static const double tremolo_db[LFO_DEPTHS] = {1.3, 2.8, 5.8, 11.8};
static const double vibrato_cents[LFO_DEPTHS] = {3.4, 6.7, 13.5, 26.8};
static const double rate_hz[4] = {1.9, 4.2, 6.1, 7.2};

void lfo_compute_tables(struct lfo_tables *tables)
{
    for (unsigned depth = 0; depth < LFO_DEPTHS; depth++) {
        double gain = 1;
        double gain_factor = pow(10, tremolo_db[depth] / -20 / LFO_SLOPE);
        double ratio = exp2(vibrato_cents[depth] / -1200);
        double ratio_factor = exp2(2 * vibrato_cents[depth] / 1200 / LFO_SLOPE);

        for (unsigned i = 0; i <= LFO_SLOPE; i++) {
            tables->tremolo[depth][i] = (int16_t)lround(-gain * (1 << AMPLITUDE_BITS));
            tables->vibrato[depth][i] = (int16_t)lround((ratio - 1) * (1 << VIBRATO_BITS));
            gain *= gain_factor;
            ratio *= ratio_factor;
        }
    }
}

void lfo_set_rate(struct lfo *lfo, unsigned rate, uint64_t now)
{
    uint32_t step = (uint32_t)(rate_hz[rate & 3] * 0x1p32 / SMAF_RATE);
    uint64_t period = now - now % MS_FRAMES % LONG_PERIOD_FRAMES;

    lfo->origin += (lfo->step - step) * (uint32_t)period;
    lfo->step = step;
}

/* The place in a table, at a frame of the span's page. */
static unsigned triangle(struct lfo lfo, const struct span *span, unsigned frame)
{
    uint32_t phase = lfo.origin + lfo.step * ((uint32_t)span->page + frame);
    unsigned position = phase / (HALF_CYCLE / LFO_SLOPE);

    return position < LFO_SLOPE ? position : 2 * LFO_SLOPE - position;
}

/* Tremolo starts at full level. */
void lfo_fill_tremolo(struct lfo_values *values, unsigned depth, const struct span *span)
{
    const int16_t *table = values->tables->tremolo[depth];
    struct lfo lfo = values->lfo;

    for (size_t ms = span->from / MS_FRAMES; ms * MS_FRAMES < span->to; ms++) {
        unsigned frame = (unsigned)ms * MS_FRAMES;

        values->tremolo[2 * ms] = table[triangle(lfo, span, frame)];
        values->tremolo[2 * ms + 1] = table[triangle(lfo, span, frame + LONG_PERIOD_FRAMES)];
    }
    values->tremolo_depth = depth;
}

/* Vibrato starts at the centre, rising. */
void lfo_fill_vibrato(struct lfo_values *values, unsigned depth, const struct span *span)
{
    const int16_t *table = values->tables->vibrato[depth];
    struct lfo lfo = {values->lfo.origin + HALF_CYCLE / 2, values->lfo.step};
    struct span own = *span;

    for (size_t ms = own.from / MS_FRAMES; ms * MS_FRAMES < own.to; ms++) {
        int32_t *cells = &values->vibrato[ms * CELLS_PER_MS];
        unsigned frame = (unsigned)ms * MS_FRAMES;

        cells[0] = cells[1] = table[triangle(lfo, &own, frame)];
        cells[2] = table[triangle(lfo, &own, frame + LONG_PERIOD_FRAMES)];
    }
    values->vibrato_depth = depth;
}
