/* The voices of the MA-1 and MA-2, put in the terms of the MA-3. */
#include "read/patch.h"

#define CENTRE_PANPOT 15
#define SUSTAINED_RELEASE_RATE 4
#define MA1_SUSTAINED_RELEASE_RATE 5
#define MA1_PERCUSSIVE_RELEASE_RATE 8
#define MA1_LFO 2
#define MA1_VIBRATO_DEPTH 2

/*
 * These chips have no sustain rate. With EGT a note holds at its sustain level, and without it goes
 * on falling at the release rate. SUS makes the release slow.
 */
static void set_envelope_type(struct patch_operator *op, bool egt, bool sus)
{
    op->sr = egt ? 0 : op->rr;
    if (sus)
        op->rr = SUSTAINED_RELEASE_RATE;
}

static void read_address(struct reader *body, struct patch *patch)
{
    uint8_t bank = reader_u8(body);
    *patch = (struct patch){.panpot = CENTRE_PANPOT};
    patch->address.bank_msb = bank & 0x80 ? BANK_DRUMS : BANK_MELODIC;
    patch->address.bank_lsb = bank & 0x7F;
    patch->address.program = reader_u8(body) & 0x7F;
}

/* The MA-1's rates are slower by some steps, but for the highest. */
static uint8_t ma1_rate(unsigned rate, unsigned slower)
{
    if (rate == 0 || rate == 15)
        return (uint8_t)rate;
    return (uint8_t)(rate > slower ? rate - slower : 1);
}

/* ML:3 VIB EGT SUS RR:4 DR:4 AR:4 SL:4 TL:6 WAV FL:3 */
static void read_ma1_operator(struct reader *body, struct patch_operator *op)
{
    uint32_t bits = reader_u32(body);
    op->multi = (uint8_t)(bits >> 29);
    op->evb = bits >> 28 & 1;
    op->dvb = MA1_VIBRATO_DEPTH;
    op->rr = ma1_rate(bits >> 22 & 15, 1);
    op->dr = ma1_rate(bits >> 18 & 15, 1);
    op->ar = ma1_rate(bits >> 14 & 15, 4);
    op->sl = bits >> 10 & 15;
    op->tl = bits >> 4 & 63;
    op->ws = bits >> 3 & 1;
    op->fb = bits & 7;
    bool egt = bits >> 27 & 1, sus = bits >> 26 & 1;
    /* SUS slows the release of a held note, and lets a percussive one go on falling as it was. */
    set_envelope_type(op, egt, false);
    if (egt && sus)
        op->rr = MA1_SUSTAINED_RELEASE_RATE;
    if (!egt && !sus)
        op->rr = MA1_PERCUSSIVE_RELEASE_RATE;
}

bool voice_read_ma1(struct reader *body, struct patch *patch)
{
    read_address(body, patch);
    patch->bo = reader_u8(body) & 3;
    patch->lfo = MA1_LFO;
    read_ma1_operator(body, &patch->operators[0]);
    read_ma1_operator(body, &patch->operators[1]);
    patch->operators[1].fb = 0;
    return !body->failed;
}

static void read_ma2_operator(struct reader *body, struct patch_operator *op)
{
    uint8_t flags = reader_u8(body);
    op->multi = flags >> 4;
    op->evb = flags & 0x08;
    op->ksr = flags & 0x01;
    voice_read_rates_and_level(body, op);
    uint8_t byte = reader_u8(body);
    op->dvb = byte >> 6;
    op->dam = byte >> 4 & 3;
    op->eam = byte & 0x08;
    op->ws = byte & 7;
    set_envelope_type(op, flags & 0x04, flags & 0x02);
}

bool voice_read_ma2(struct reader *body, struct patch *patch)
{
    read_address(body, patch);
    uint8_t byte = reader_u8(body);
    patch->lfo = byte >> 6;
    patch->alg = byte & 7;
    patch->bo = reader_u8(body) & 3;
    for (unsigned i = 0; i < patch_operator_count(patch); i++)
        read_ma2_operator(body, &patch->operators[i]);
    patch->operators[0].fb = byte >> 3 & 7;
    return !body->failed;
}
