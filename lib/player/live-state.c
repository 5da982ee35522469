/*
 * A live synthesiser's state as bytes. Numbers are big-endian:
 *
 *   "SMAFSYNT", the form's version:8, the model:8, the FM voices:8, and the size of the rest:32
 *
 * The rest is chunks, each a name of four letters, a size:32 and a body. A reader passes over those
 * that it does not know, so only a change that it must not ignore needs a new version.
 *
 *   PTCH   a patch that was sent: its address (MSB, LSB, program, note), flags:8, and values
 *   EDIT   a channel's edits: the channel:8, the address, and values
 *   WAVE   a wave that was sent: its number:8, and samples:16
 *   MIDI   one message that sets a channel or a mode; they act in this order
 *
 * A value is the index in smaf_parameter_at:8, the operator from 0:8, and the number:16.
 */
#include <errno.h>
#include <string.h>

#include "base/error.h"
#include "base/reader.h"
#include "player/live.h"

#define MAGIC "SMAFSYNT"
#define FORM_VERSION 1
#define NAME_BYTES 4

enum patch_flag {
    FLAG_PCM = 1,
    FLAG_FILTER = 2,
    FLAG_FILTERS_PCM = 4,
};

/* Counts what does not fit, and does not write it. */
struct state_writer {
    uint8_t *bytes;
    size_t room, size;
};

static void put_at(struct state_writer *out, size_t at, uint32_t number, size_t size)
{
    for (size_t i = 0; i < size && at + size <= out->room; i++)
        out->bytes[at + i] = (uint8_t)(number >> 8 * (size - 1 - i));
}

static void put(struct state_writer *out, uint32_t number, size_t size)
{
    put_at(out, out->size, number, size);
    out->size += size;
}

static void put_bytes(struct state_writer *out, const void *bytes, size_t size)
{
    if (out->size + size <= out->room)
        memcpy(out->bytes + out->size, bytes, size);
    out->size += size;
}

/* Leaves room for a size, and returns a mark for end_sized. */
static size_t begin_sized(struct state_writer *out)
{
    put(out, 0, sizeof(uint32_t));
    return out->size;
}

static void end_sized(struct state_writer *out, size_t mark)
{
    put_at(out, mark - sizeof(uint32_t), (uint32_t)(out->size - mark), sizeof(uint32_t));
}

static size_t begin_chunk(struct state_writer *out, const char *name)
{
    put_bytes(out, name, NAME_BYTES);
    return begin_sized(out);
}

static unsigned operators_with(const struct smaf_parameter *parameter)
{
    return parameter->flags & SMAF_PARAMETER_OPERATOR ? PATCH_OPERATORS : 1;
}

/* Those that have changed; with NULL, those that are not 0. */
static void put_values(struct state_writer *out, const struct patch *patch, const uint64_t *changed)
{
    const struct smaf_parameter *parameter;

    for (uint32_t index = 0; (parameter = smaf_parameter_at(index)); index++) {
        for (unsigned op = 0; op < operators_with(parameter); op++) {
            unsigned value = parameter_get(parameter, patch, op);

            if (changed ? changed[op] >> index & 1 : value != 0)
                put(out, index << 24 | op << 16 | value, 4);
        }
    }
}

static void put_patch(struct state_writer *out, const struct patch *patch)
{
    size_t mark = begin_chunk(out, "PTCH");

    put(out, patch_address_key(patch->address), 4);
    put(out,
        (patch->is_pcm ? FLAG_PCM : 0u) | (patch->has_filter ? FLAG_FILTER : 0u) |
            (patch->filter.pcm_source ? FLAG_FILTERS_PCM : 0u),
        1);
    put_values(out, patch, NULL);
    end_sized(out, mark);
}

static void put_edit(struct state_writer *out, unsigned channel, const struct patch_edit *edit)
{
    size_t mark = begin_chunk(out, "EDIT");

    put(out, channel, 1);
    put(out, patch_address_key(edit->values.address), 4);
    put_values(out, &edit->values, edit->changed);
    end_sized(out, mark);
}

static void put_wave(struct state_writer *out, unsigned number, const struct wave *wave)
{
    size_t mark = begin_chunk(out, "WAVE");

    put(out, number, 1);
    for (uint32_t i = 0; i < wave->frames; i++)
        put(out, (uint16_t)wave->samples[i], 2);
    end_sized(out, mark);
}

static void put_message(void *out, const uint8_t *message, size_t size)
{
    size_t mark = begin_chunk(out, "MIDI");

    put_bytes(out, message, size);
    end_sized(out, mark);
}

size_t smaf_synth_save(const struct smaf_synth *synth, void *state, size_t size)
{
    const struct receiver *receiver = &synth->receiver;
    const struct store *store = synth_store(receiver->synth);
    struct state_writer out = {state, size, 0};

    put_bytes(&out, MAGIC, strlen(MAGIC));
    put(&out, FORM_VERSION, 1);
    put(&out, receiver->config.chip == CHIP_MA5 ? 5 : 3, 1);
    put(&out, receiver->config.fm_voices, 1);

    size_t mark = begin_sized(&out);

    /* The oldest first, since it gives way first. */
    for (unsigned i = store->added - MIN(store->added, STORE_PATCHES); i < store->added; i++)
        put_patch(&out, &store->patches[i % STORE_PATCHES]);
    for (unsigned i = 0; i < MIDI_CHANNELS; i++) {
        if (receiver->edits[i].values.address.bank_msb)
            put_edit(&out, i, &receiver->edits[i]);
    }
    for (unsigned i = 0; i < WAVE_NUMBERS; i++) {
        if (store->waves[i])
            put_wave(&out, i, store->waves[i]);
    }
    record_replay(&receiver->record, put_message, &out);
    end_sized(&out, mark);
    return out.size;
}

/* Each of these fails its reader on a fault. With a NULL receiver it only looks for those. */

static void read_address(struct reader *body, struct patch *patch)
{
    const uint8_t *bytes = reader_bytes(body, 4);

    if (bytes && (bytes[0] | bytes[1] | bytes[2] | bytes[3]) < 0x80)
        patch->address = (struct patch_address){bytes[0], bytes[1], bytes[2], bytes[3]};
    else
        reader_fail(body);
}

static void read_values(struct reader *body, struct patch_edit *edit)
{
    while (reader_left(body) > 0) {
        const struct smaf_parameter *parameter = smaf_parameter_at(reader_u8(body));
        unsigned op = reader_u8(body);
        unsigned value = reader_u16(body);

        if (parameter && (op >= operators_with(parameter) || value > parameter->most))
            reader_fail(body);
        else if (parameter)
            edit_set(edit, parameter, op, value);
    }
}

static void read_patch(struct reader *body, struct receiver *receiver)
{
    struct patch_edit whole = {0};
    struct patch *patch = &whole.values;

    read_address(body, patch);

    unsigned flags = reader_u8(body);

    patch->is_pcm = flags & FLAG_PCM;
    patch->has_filter = flags & FLAG_FILTER;
    read_values(body, &whole);
    patch->filter.pcm_source = flags & FLAG_FILTERS_PCM;
    if (receiver)
        synth_send(receiver->synth, &(struct event){.type = EVENT_PATCH, .patch = patch});
}

static void read_edit(struct reader *body, struct receiver *receiver)
{
    struct patch_edit edit = {0};
    unsigned channel = reader_u8(body);

    read_address(body, &edit.values);
    read_values(body, &edit);
    if (channel >= MIDI_CHANNELS || edit.values.address.bank_msb != BANK_MELODIC)
        reader_fail(body);
    else if (receiver)
        receiver->edits[channel] = edit;
}

static void read_wave(struct reader *body, struct receiver *receiver)
{
    unsigned number = reader_u8(body);
    size_t frames = reader_left(body) / 2;

    if (number >= WAVE_NUMBERS || frames > LIVE_WAVE_FRAMES) {
        reader_fail(body);
    } else if (receiver) {
        int16_t *samples = receiver_add_wave(receiver, number, (uint32_t)frames);

        for (size_t i = 0; i < frames; i++)
            samples[i] = (int16_t)reader_u16(body);
    }
}

static bool is_whole_message(const uint8_t *message, size_t size)
{
    if (size < 2 || message[0] < MIDI_NOTE_OFF || message[0] > MIDI_EXCLUSIVE)
        return false;
    if (message[0] == MIDI_EXCLUSIVE)
        return message[size - 1] == MIDI_END_OF_EXCLUSIVE;
    return size == 1 + message_data_size(message[0]) && (message[1] | message[size - 1]) < 0x80;
}

static void read_message(struct reader *body, struct receiver *receiver)
{
    if (!is_whole_message(body->at, reader_left(body)))
        reader_fail(body);
    else if (receiver)
        record_add(&receiver->record, body->at, reader_left(body));
}

static bool read_chunks(struct reader chunks, struct receiver *receiver)
{
    static const struct {
        const char *name;
        void (*read)(struct reader *body, struct receiver *receiver);
    } kinds[] = {
        {"PTCH", read_patch}, {"EDIT", read_edit}, {"WAVE", read_wave}, {"MIDI", read_message}};

    while (reader_left(&chunks) > 0) {
        const uint8_t *name = reader_bytes(&chunks, NAME_BYTES);
        struct reader body = reader_take(&chunks, reader_u32(&chunks));

        for (size_t i = 0; !chunks.failed && i < ARRAY_SIZE(kinds); i++) {
            if (memcmp(name, kinds[i].name, NAME_BYTES) == 0)
                kinds[i].read(&body, receiver);
        }
        if (body.failed)
            return false;
    }
    return !chunks.failed;
}

int smaf_synth_restore(struct smaf_synth *synth, const void *state, size_t size,
                       struct smaf_error *error)
{
    struct reader bytes = reader_of(state, size);

    if (!reader_match(&bytes, MAGIC, strlen(MAGIC)))
        return error_set(error, -EBADMSG, "it is not the state of a synthesiser");
    if (reader_u8(&bytes) > FORM_VERSION)
        return error_set(error, -ENOTSUP, "the state was saved by a later version");

    unsigned model = reader_u8(&bytes);
    unsigned fm_voices = reader_u8(&bytes);
    struct reader chunks = reader_take(&bytes, reader_u32(&bytes));

    if (bytes.failed || !live_is_chip(model, fm_voices) || !read_chunks(chunks, NULL))
        return error_set(error, -EBADMSG, "the state is damaged or cut short");
    smaf_synth_reset(synth);
    /* With 32 voices the MA-3 would refuse the patches of four operators that it had before. */
    receiver_set_chip(&synth->receiver, CHIP_MA5, 16);
    read_chunks(chunks, &synth->receiver);
    receiver_set_chip(&synth->receiver, live_chip(model), fm_voices);
    return 0;
}
