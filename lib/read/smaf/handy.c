#include "read/smaf/handy.h"

#include <string.h>

#include "read/exclusive.h"
#include "read/midi/message.h"

#define PREFIX_CONTROL 0x00
#define PREFIX_META 0xFF
#define LOWEST_C 36 /* the key below note 1 of the low octave */
#define GREATEST_OCTAVE_SHIFT 4

/* Bits 5 and 4 of a control's second byte. */
enum control_form {
    SHORT_EXPRESSION,
    SHORT_BEND,
    SHORT_MODULATION,
    STANDARD,
};

enum standard_control {
    STANDARD_PROGRAM = 0x0,
    STANDARD_BANK = 0x1,
    STANDARD_OCTAVE_SHIFT = 0x2,
    STANDARD_MODULATION = 0x3,
    STANDARD_BEND = 0x4,
    STANDARD_VOLUME = 0x7,
    STANDARD_PAN = 0xA,
    STANDARD_EXPRESSION = 0xB,
};

uint32_t handy_read_ticks(struct reader *bytes)
{
    uint32_t first = reader_u8(bytes);
    if (first < 0x80)
        return first;
    return ((first & 0x7F) << 7 | (reader_u8(bytes) & 0x7F)) + 128;
}

bool handy_read_end(struct reader *bytes)
{
    return reader_match(bytes, "\0\0\0", 4);
}

struct reader handy_take_exclusive(struct reader *bytes)
{
    if (!reader_match(bytes, (uint8_t[]){PREFIX_META, MIDI_EXCLUSIVE}, 2))
        reader_fail(bytes);
    uint8_t size = reader_u8(bytes);
    return reader_take(bytes, size);
}

void handy_add_note(struct sequence_reader *sequence, const struct handy *handy, unsigned channel,
                    unsigned code, uint32_t gate_ticks)
{
    int octave = (int)(code >> 4) + handy->octave_shifts[channel];
    int note = code & 15;
    int key = LOWEST_C + 12 * octave + note;
    if (note < 1 || note > 12)
        return;
    struct event event = {
        .type = EVENT_NOTE_ON,
        .channel = (uint8_t)(handy->first_channel + channel),
        .number = (uint8_t)CLAMP(key, 0, 127),
        .value = FULL_VELOCITY,
    };
    sequence_add_note(sequence, event, gate_ticks);
}

void handy_add_program(struct sequence_reader *sequence, const struct handy *handy,
                       unsigned channel, uint8_t program)
{
    sequence_add(sequence, (struct event){.type = EVENT_PROGRAM,
                                          .channel = (uint8_t)(handy->first_channel + channel),
                                          .number = program & 0x7F});
}

static void add_standard(struct sequence_reader *sequence, struct handy *handy, unsigned channel,
                         unsigned control, uint8_t value)
{
    unsigned target = handy->first_channel + channel;
    switch (control) {
    case STANDARD_PROGRAM:
        if (handy->program)
            handy->program(sequence, handy, channel, value);
        break;
    case STANDARD_BANK:
        sequence_add_control(sequence, target, CONTROL_BANK_MSB,
                             value & 0x80 ? BANK_DRUMS : BANK_MELODIC);
        sequence_add_control(sequence, target, CONTROL_BANK_LSB, value);
        break;
    case STANDARD_OCTAVE_SHIFT:
        if ((value & 0x7F) <= GREATEST_OCTAVE_SHIFT)
            handy->octave_shifts[channel] = value & 0x80 ? -(value & 0x7F) : value;
        break;
    case STANDARD_MODULATION:
        sequence_add_control(sequence, target, CONTROL_MODULATION, value);
        break;
    case STANDARD_BEND:
        sequence_add(sequence, (struct event){.type = EVENT_BEND,
                                              .channel = (uint8_t)target,
                                              .bend = (value & 0x7Fu) << 7});
        break;
    case STANDARD_VOLUME:
    case STANDARD_PAN:
    case STANDARD_EXPRESSION:
        /* These three have MIDI's numbers. */
        sequence_add_control(sequence, target, control, value);
        break;
    default:
        break;
    }
}

static void read_control(struct sequence_reader *sequence, struct handy *handy)
{
    static const struct {
        uint8_t control;
        uint8_t values[14];
    } short_forms[] = {
        [SHORT_EXPRESSION] = {STANDARD_EXPRESSION,
                              {0, 31, 39, 47, 55, 63, 71, 79, 87, 95, 103, 111, 119, 127}},
        [SHORT_BEND] = {STANDARD_BEND, {8, 16, 24, 32, 40, 48, 56, 64, 72, 80, 88, 96, 104, 112}},
        [SHORT_MODULATION] = {STANDARD_MODULATION,
                              {0, 8, 16, 24, 32, 40, 48, 56, 64, 72, 80, 96, 112, 127}},
    };
    uint8_t byte = reader_u8(&sequence->bytes);
    unsigned channel = byte >> 6, form = byte >> 4 & 3, low = byte & 15;
    if (form == STANDARD)
        add_standard(sequence, handy, channel, low, reader_u8(&sequence->bytes));
    else if (low >= 1 && low <= ARRAY_SIZE(short_forms[form].values))
        add_standard(sequence, handy, channel, short_forms[form].control,
                     short_forms[form].values[low - 1]);
}

void handy_read_step(struct sequence_reader *sequence, void *state)
{
    struct handy *handy = state;
    struct reader *bytes = &sequence->bytes;
    if (handy_read_end(bytes)) {
        sequence->has_ended = true;
        return;
    }
    sequence_wait(sequence, handy_read_ticks(bytes));
    struct reader from_prefix = *bytes;
    uint8_t prefix = reader_u8(bytes);
    if (prefix == PREFIX_CONTROL) {
        read_control(sequence, handy);
    } else if (prefix != PREFIX_META) {
        handy->note(sequence, handy, prefix >> 6, prefix & 0x3F, handy_read_ticks(bytes));
    } else if (reader_u8(bytes) == MIDI_EXCLUSIVE) {
        *bytes = from_prefix;
        struct event event;
        if (sequence_decode_exclusive(sequence->document, handy_take_exclusive(bytes), &event))
            sequence_add(sequence, event);
    }
}

static void read_channel_status(struct channel_status *channels, struct reader status)
{
    unsigned nibbles = reader_u16(&status);
    for (unsigned channel = 0; channel < HANDY_CHANNELS; channel++) {
        unsigned nibble = nibbles >> (12 - 4 * channel);
        channels[channel].key_control = nibble & 8 ? KEY_CONTROL_ON : KEY_CONTROL_OFF;
        channels[channel].vibration = nibble & 4;
        channels[channel].type = nibble & 3;
    }
}

/* These chips have room for few voices, and of two with one address they play the first. */
static bool is_kept(struct smaf_document *document, const struct patch *voice)
{
    size_t count, voices = 0;
    const struct event *setup = document_setup(document, &count);
    for (size_t i = 0; i < count; i++) {
        if (setup[i].type != EVENT_PATCH)
            continue;
        if (memcmp(&setup[i].patch->address, &voice->address, sizeof(voice->address)) == 0)
            return false;
        voices++;
    }
    size_t room = document->chip == CHIP_MA1 ? MA1_VOICES : MA2_VOICES;
    if (voices >= room)
        document_warn_of(document, WARNING_HARMLESS,
                         "it has over %zu voices, and the chip keeps only the first %zu "
                         "(MA-1/MA-2 specification 5.7.3.11)",
                         room, room);
    return voices < room;
}

static void read_setup(struct smaf_document *document, struct reader setup)
{
    while (reader_left(&setup) && !document_error(document, NULL)) {
        size_t offset = reader_offset(&setup);
        struct reader message = handy_take_exclusive(&setup);
        struct event event;
        if (setup.failed)
            document_warn(document, "the setup data breaks off at byte %zu", offset);
        else if (sequence_decode_exclusive(document, message, &event) &&
                 event.type == EVENT_PATCH && is_kept(document, event.patch))
            document_add_setup(document, &event);
    }
}

void handy_read_track(struct smaf_document *document, const struct track_parts *track,
                      unsigned first_channel)
{
    read_channel_status(&document->channels[first_channel], track->details);
    read_setup(document, track->setup);
    struct handy handy = {
        .first_channel = first_channel,
        .note = handy_add_note,
        .program = handy_add_program,
    };
    sequence_read(document, track, handy_read_step, &handy);
}
