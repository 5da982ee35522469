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
        for (unsigned i = 1; i < LFO_SLOPE; i++) {
            tables->tremolo[depth][2 * LFO_SLOPE - i] = tables->tremolo[depth][i];
            tables->vibrato[depth][2 * LFO_SLOPE - i] = tables->vibrato[depth][i];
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

static uint32_t phase_at_first_ms(struct lfo lfo, const struct span *span)
{
    return lfo.origin + lfo.step * ((uint32_t)span->page + span->first_ms * MS_FRAMES);
}

static int16_t value_at(const int16_t *table, uint32_t phase)
{
    return table[phase / (HALF_CYCLE / LFO_SLOPE)];
}

static void fill(int16_t *values, const int16_t *table, struct lfo lfo, const struct span *span)
{
    uint32_t phase = phase_at_first_ms(lfo, span);

    values += (size_t)2 * span->first_ms;
    for (size_t ms = span->ms; ms > 0; ms--, values += 2, phase += lfo.step * MS_FRAMES) {
        values[0] = value_at(table, phase);
        values[1] = value_at(table, phase + lfo.step * LONG_PERIOD_FRAMES);
    }
}

/* Tremolo starts at full level. */
void lfo_fill_tremolo(struct lfo_values *values, unsigned depth, const struct span *span)
{
    fill(values->tremolo, values->tables->tremolo[depth], values->lfo, span);
    values->tremolo_depth = depth;
}

/* Vibrato starts at the centre, rising. */
void lfo_fill_vibrato(struct lfo_values *values, unsigned depth, const struct span *span)
{
    struct lfo ahead = {values->lfo.origin + HALF_CYCLE / 2, values->lfo.step};

    fill(values->vibrato, values->tables->vibrato[depth], ahead, span);
    values->vibrato_depth = depth;
}
