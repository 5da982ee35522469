#include "write/message.h"

#include <string.h>

#include "base/macros.h"
#include "read/exclusive.h"

static void write_envelope(struct buffer *out, const struct patch_operator *op)
{
    buffer_u8(out, (unsigned)(op->sr << 4 | op->xof << 3 | op->sus << 1 | op->ksr));
    buffer_u8(out, (unsigned)(op->rr << 4 | op->dr));
    buffer_u8(out, (unsigned)(op->ar << 4 | op->sl));
    buffer_u8(out, (unsigned)(op->tl << 2 | op->ksl));
    buffer_u8(out, (unsigned)(op->dam << 5 | op->eam << 4 | op->dvb << 1 | op->evb));
}

static void write_fm_body(struct buffer *out, const struct patch *patch)
{
    buffer_u8(out, patch->key);
    buffer_u8(out, (unsigned)(patch->panpot << 3 | patch->bo));
    buffer_u8(out, (unsigned)(patch->lfo << 6 | patch->pe << 5 | patch->alg));
    for (unsigned i = 0; i < patch_operator_count(patch); i++) {
        const struct patch_operator *op = &patch->operators[i];
        write_envelope(out, op);
        buffer_u8(out, (unsigned)(op->multi << 4 | op->dt));
        buffer_u8(out, (unsigned)(op->ws << 3 | op->fb));
    }
}

static void write_pcm_body(struct buffer *out, const struct patch *patch)
{
    buffer_u16(out, patch->pcm.rate_hz);
    buffer_u8(out, (unsigned)(patch->panpot << 3 | patch->pe));
    buffer_u8(out, (unsigned)(patch->lfo << 6 | patch->pcm.format));
    write_envelope(out, &patch->operators[0]);
    buffer_u16(out, patch->pcm.start);
    buffer_u16(out, patch->pcm.loop);
    buffer_u16(out, patch->pcm.end);
    buffer_u8(out, (unsigned)(patch->pcm.rom << 7 | patch->pcm.wave));
}

void patch_write_body(struct buffer *out, const struct patch *patch)
{
    if (patch->is_pcm)
        write_pcm_body(out, patch);
    else
        write_fm_body(out, patch);
}

/* Appends `body` as 7-bit bytes, each seven after a byte of their top bits, and frees it. */
static void write_packed(struct buffer *out, struct buffer *body)
{
    for (size_t at = 0; at < body->size; at += 7) {
        uint8_t group[8] = {0};
        size_t count = MIN(7, body->size - at);
        for (size_t i = 0; i < count; i++) {
            group[0] |= (uint8_t)(body->data[at + i] >> 7 << (6 - i));
            group[1 + i] = body->data[at + i] & 0x7F;
        }
        buffer_append(out, group, 1 + count);
    }
    out->failed |= body->failed;
    buffer_free(body);
}

static void write_patch(struct buffer *out, const struct patch *patch)
{
    const struct patch_address *at = &patch->address;
    struct buffer body = {0};

    BUFFER_BYTES(out, COMMAND_VOICE, at->bank_msb, at->bank_lsb, at->program, at->note,
                 patch->is_pcm);
    patch_write_body(&body, patch);
    write_packed(out, &body);
}

static void write_wave(struct buffer *out, uint8_t number, const struct wave *wave)
{
    struct buffer body = {0};

    BUFFER_BYTES(out, COMMAND_WAVE, number, wave_exclusive_format(wave));
    if (wave_is_sent_as_stored(wave))
        buffer_append(&body, wave->stored, wave->stored_size);
    else
        for (uint32_t i = 0; i < wave->frames; i++)
            buffer_u8(&body, (uint16_t)wave->samples[i] >> 8);
    write_packed(out, &body);
}

/* The command and its arguments. */
static bool write_chip_command(struct buffer *out, const struct event *event)
{
    switch (event->type) {
    case EVENT_MASTER_VOLUME:
        BUFFER_BYTES(out, COMMAND_MASTER_VOLUME, event->value);
        return true;
    case EVENT_PATCH:
        write_patch(out, event->patch);
        return true;
    case EVENT_WAVE:
        write_wave(out, event->number, event->wave);
        return true;
    case EVENT_STREAM_RESERVE:
        BUFFER_BYTES(out, COMMAND_STREAM_RESERVE, event->value);
        return true;
    case EVENT_STREAM_PAIR:
    case EVENT_STREAM_UNPAIR:
        BUFFER_BYTES(out, COMMAND_STREAM_PAIR, event->type == EVENT_STREAM_UNPAIR, event->number,
                     event->value);
        return true;
    case EVENT_STREAM_PAN:
        if (event->value < STREAM_PAN_CHANNEL)
            BUFFER_BYTES(out, COMMAND_STREAM_PAN, event->number, 0, event->value);
        else
            BUFFER_BYTES(out, COMMAND_STREAM_PAN, event->number,
                         event->value == STREAM_PAN_NONE ? 2 : 1, 0);
        return true;
    case EVENT_USER:
        BUFFER_BYTES(out, COMMAND_USER_EVENT, event->number);
        return true;
    case EVENT_RESET:
        BUFFER_BYTES(out, COMMAND_RESET);
        return true;
    default:
        return false;
    }
}

static bool write_exclusive(struct buffer *out, const struct event *event)
{
    size_t start = out->size;

    if (event->type == EVENT_RESET && event->number == RESET_GM) {
        BUFFER_BYTES(out, MIDI_EXCLUSIVE, 0x7E, 0x7F, 0x09, 0x01);
    } else if (event->type == EVENT_MASTER_VOLUME && event->number == MASTER_VOLUME_UNIVERSAL) {
        BUFFER_BYTES(out, MIDI_EXCLUSIVE, 0x7F, 0x7F, 0x04, 0x01, 0x00, event->value);
    } else {
        BUFFER_BYTES(out, MIDI_EXCLUSIVE, 0x43, 0x79, 0x06, 0x7F);
        if (!write_chip_command(out, event)) {
            out->size = start;
            return false;
        }
    }
    buffer_u8(out, MIDI_END_OF_EXCLUSIVE);
    return true;
}

bool message_write(struct buffer *out, const struct event *event)
{
    uint8_t channel = event->channel % MIDI_CHANNELS;

    switch (event->type) {
    case EVENT_NOTE_ON:
        BUFFER_BYTES(out, MIDI_NOTE_ON | channel, event->number, event->value);
        return true;
    case EVENT_NOTE_OFF:
        BUFFER_BYTES(out, MIDI_NOTE_OFF | channel, event->number, 64);
        return true;
    case EVENT_CONTROL:
        BUFFER_BYTES(out, MIDI_CONTROL | channel, event->number, event->value);
        return true;
    case EVENT_PROGRAM:
        BUFFER_BYTES(out, MIDI_PROGRAM | channel, event->number);
        return true;
    case EVENT_BEND:
        BUFFER_BYTES(out, MIDI_BEND | channel, event->bend & 0x7F, event->bend >> 7 & 0x7F);
        return true;
    default:
        return write_exclusive(out, event);
    }
}

void message_store(struct buffer *out, const uint8_t *message, size_t size)
{
    buffer_u8(out, message[0]);
    if (message[0] == MIDI_EXCLUSIVE)
        buffer_varint(out, (uint32_t)size - 1);
    buffer_append(out, message + 1, size - 1);
}
