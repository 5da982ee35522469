#include "format/voice.h"

/* The five bytes that an FM operator and a PCM voice share. */
static void read_envelope(struct reader *body, struct patch_operator *op)
{
    uint8_t byte = reader_u8(body);
    op->sr = byte >> 4;
    op->xof = byte & 0x08;
    op->sus = byte & 0x02;
    op->ksr = byte & 0x01;
    byte = reader_u8(body);
    op->rr = byte >> 4;
    op->dr = byte & 15;
    byte = reader_u8(body);
    op->ar = byte >> 4;
    op->sl = byte & 15;
    byte = reader_u8(body);
    op->tl = byte >> 2;
    op->ksl = byte & 3;
    byte = reader_u8(body);
    op->dam = byte >> 5 & 3;
    op->eam = byte & 0x10;
    op->dvb = byte >> 1 & 3;
    op->evb = byte & 0x01;
}

static void read_operator(struct reader *body, struct patch_operator *op)
{
    read_envelope(body, op);
    uint8_t byte = reader_u8(body);
    op->multi = byte >> 4;
    op->dt = byte & 7;
    byte = reader_u8(body);
    op->ws = byte >> 3;
    op->fb = byte & 7;
}

bool voice_read_fm(struct reader *body, struct patch *patch)
{
    *patch = (struct patch){.address = patch->address};
    patch->key = reader_u8(body) & 0x7F;
    uint8_t byte = reader_u8(body);
    patch->panpot = byte >> 3;
    patch->bo = byte & 3;
    byte = reader_u8(body);
    patch->lfo = byte >> 6;
    patch->pe = byte & 0x20;
    patch->alg = byte & 7;
    for (int i = 0; i < (patch->alg < 2 ? 2 : PATCH_OPERATORS); i++)
        read_operator(body, &patch->operators[i]);
    return !body->failed;
}

bool voice_read_pcm(struct reader *body, struct patch *patch)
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
    patch->pcm.start = reader_u16(body);
    patch->pcm.loop = reader_u16(body);
    patch->pcm.end = reader_u16(body);
    byte = reader_u8(body);
    patch->pcm.rom = byte & 0x80;
    patch->pcm.wave = byte & 0x7F;
    return !body->failed;
}
