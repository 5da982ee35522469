#include "synth/lfo.h"

#include <math.h>

#include <smaf/base.h>

void lfo_compute_tables(struct lfo_tables *tables)
{
    static const double tremolo_db[LFO_DEPTHS] = {1.3, 2.8, 5.8, 11.8};
    static const double vibrato_cents[LFO_DEPTHS] = {3.4, 6.7, 13.5, 26.8};

    for (unsigned depth = 0; depth < LFO_DEPTHS; depth++) {
        double gain = 1;
        double gain_factor = pow(10, tremolo_db[depth] / -20 / LFO_SLOPE);
        double ratio = exp2(vibrato_cents[depth] / -1200);
        double ratio_factor = exp2(2 * vibrato_cents[depth] / 1200 / LFO_SLOPE);

        for (unsigned i = 0; i <= LFO_SLOPE; i++) {
            tables->tremolo[i][depth] = (uint16_t)lround(32768 * gain);
            tables->vibrato[i][depth] = (int16_t)lround((ratio - 1) * (1 << LFO_VIBRATO_BITS));
            gain *= gain_factor;
            ratio *= ratio_factor;
        }
    }
    for (unsigned i = 0; i <= LFO_SLOPE; i++) {
        tables->tremolo[i][LFO_OFF] = 32768;
        tables->vibrato[i][LFO_OFF] = 0;
    }
}

void lfo_set_rate(struct lfo *lfo, unsigned rate, uint64_t now)
{
    static const double rate_hz[4] = {1.9, 4.2, 6.1, 7.2};
    uint32_t step = (uint32_t)(rate_hz[rate & 3] * 0x1p32 / SMAF_RATE);

    lfo->origin += (lfo->step - step) * (uint32_t)now;
    lfo->step = step;
}
