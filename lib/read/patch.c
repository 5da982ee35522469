/* The voices of the MA-3 and later chips. */
#include "read/patch.h"

#include "base/macros.h"

void voice_read_rates_and_level(struct reader *body, struct patch_operator *op)
{
    uint8_t byte = reader_u8(body);
    op->rr = byte >> 4;
    op->dr = byte & 15;
    byte = reader_u8(body);
    op->ar = byte >> 4;
    op->sl = byte & 15;
    byte = reader_u8(body);
    op->tl = byte >> 2;
    op->ksl = byte & 3;
}

/* The five bytes that an FM operator and a PCM voice share. */
static void read_envelope(struct reader *body, struct patch_operator *op)
{
    uint8_t byte = reader_u8(body);
    op->sr = byte >> 4;
    op->xof = byte & 0x08;
    op->sus = byte & 0x02;
    op->ksr = byte & 0x01;
    voice_read_rates_and_level(body, op);
    byte = reader_u8(body);
    op->dam = byte >> 5 & 3;
    op->eam = byte & 0x10;
    op->dvb = byte >> 1 & 3;
    op->evb = byte & 0x01;
}

static void read_pitch(struct reader *body, struct patch_operator *op)
{
    uint8_t byte = reader_u8(body);
    op->multi = byte >> 4;
    op->dt = byte & 7;
}

static void read_shape(struct reader *body, struct patch_operator *op)
{
    uint8_t byte = reader_u8(body);
    op->ws = byte >> 3;
    op->fb = byte & 7;
}

static void read_fm_header(struct reader *body, struct patch *patch)
{
    *patch = (struct patch){.address = patch->address};
    uint8_t byte = reader_u8(body);
    patch->panpot = byte >> 3;
    patch->bo = byte & 3;
    byte = reader_u8(body);
    patch->lfo = byte >> 6;
    patch->pe = byte & 0x20;
    patch->alg = byte & 7;
}

/* A Phrase has no drums, so its voices have no key. */
bool voice_read_phrase_fm(struct reader *body, struct patch *patch)
{
    read_fm_header(body, patch);
    for (unsigned i = 0; i < patch_operator_count(patch); i++) {
        read_envelope(body, &patch->operators[i]);
        read_pitch(body, &patch->operators[i]);
        read_shape(body, &patch->operators[i]);
    }
    return !body->failed;
}

bool voice_read_fm(struct reader *body, struct patch *patch)
{
    uint8_t key = reader_u8(body) & 0x7F;
    voice_read_phrase_fm(body, patch);
    patch->key = key;
    return !body->failed;
}

static void read_ma7_fm(struct reader *body, struct patch *patch)
{
    uint8_t key = reader_u8(body) & 0x7F;
    read_fm_header(body, patch);
    patch->key = key;
    /* The bytes between are the MA-7's own, and their meaning is not known. */
    for (unsigned i = 0; i < patch_operator_count(patch); i++) {
        read_envelope(body, &patch->operators[i]);
        reader_bytes(body, 1);
        read_shape(body, &patch->operators[i]);
        reader_bytes(body, 2);
        read_pitch(body, &patch->operators[i]);
    }
}

static void read_pcm_header(struct reader *body, struct patch *patch)
{
    *patch = (struct patch){.address = patch->address, .is_pcm = true, .bo = 1};
    patch->pcm.rate_hz = reader_u16(body);
    uint8_t byte = reader_u8(body);
    patch->panpot = byte >> 3;
    patch->pe = byte & 0x01;
    byte = reader_u8(body);
    patch->lfo = byte >> 6;
    patch->pcm.format = byte & 3;
    read_envelope(body, &patch->operators[0]);
}

static void read_loop(struct reader *body, struct patch_pcm *pcm)
{
    pcm->start = reader_u16(body);
    pcm->loop = reader_u16(body);
    pcm->end = reader_u16(body);
}

static void read_wave_number(struct reader *body, struct patch_pcm *pcm)
{
    uint8_t byte = reader_u8(body);
    pcm->rom = byte & 0x80;
    pcm->wave = byte & 0x7F;
}

bool voice_read_pcm(struct reader *body, struct patch *patch)
{
    read_pcm_header(body, patch);
    read_loop(body, &patch->pcm);
    read_wave_number(body, &patch->pcm);
    return !body->failed;
}

bool voice_read_typed(struct reader *body, unsigned type, struct patch *patch)
{
    const uint8_t *filter = type & VOICE_HAS_FILTER ? reader_bytes(body, PATCH_FILTER_BYTES) : NULL;
    if (!(type & VOICE_IS_PCM ? voice_read_pcm : voice_read_fm)(body, patch))
        return false;
    patch->has_filter = filter != NULL;
    if (filter)
        patch_filter_decode(&patch->filter, filter);
    return true;
}

#define MA7_KEY_FOLLOW_RATE 2 /* whose flag it seems to be */

/* resonance; depth:3 random:1 restart:1 speed:3; five cutoffs; four rates, each under a flag */
static void read_ma7_filter(struct reader *body, struct patch *patch)
{
    struct patch_filter filter = {.pcm_source = patch->is_pcm};
    filter.resonance = reader_u8(body) & FILTER_RESONANCE_MAX;
    uint8_t byte = reader_u8(body);
    filter.lfo_depth = byte >> 5;
    filter.lfo_random = byte & 0x10;
    filter.lfo_restart = byte & 0x08;
    filter.lfo_speed = byte & 7;
    for (size_t i = 0; i <= FILTER_STAGES; i++) {
        filter.cutoffs[i] = reader_u16(body) & 0x1FFF;
        /* Most of its voices have a filter that is wide open throughout. */
        filter.on |= filter.cutoffs[i] < FILTER_CUTOFF_MAX;
    }
    for (size_t i = 0; i < FILTER_STAGES; i++) {
        byte = reader_u8(body);
        filter.rates[i] = byte & 31;
        filter.key_follow |= i == MA7_KEY_FOLLOW_RATE && byte & 0x80;
    }
    patch->has_filter = filter.on && !body->failed;
    if (patch->has_filter)
        patch->filter = filter;
}

bool voice_read_ma7(struct reader *body, unsigned type, struct patch *patch)
{
    if (type & VOICE_IS_PCM) {
        read_pcm_header(body, patch);
        reader_bytes(body, 1);
        read_loop(body, &patch->pcm);
    } else {
        read_ma7_fm(body, patch);
    }
    struct reader filter = *body;
    if (type & VOICE_HAS_FILTER)
        read_ma7_filter(&filter, patch);
    if (type & VOICE_IS_PCM) {
        /* The wave's number is last, after settings whose meaning is not known. */
        reader_bytes(body, MAX(reader_left(body), 1) - 1);
        read_wave_number(body, &patch->pcm);
    }
    return !body->failed;
}
