/* Mobile Standard score tracks: the MA-3, MA-5 and MA-7. */
#include <string.h>

#include "read/exclusive.h"
#include "read/midi/message.h"
#include "read/smaf/sequence.h"
#include "read/smaf/stream.h"

#define DEFAULT_VELOCITY 64
#define META_NOP 0x00
#define META_END 0x2F

#define MA5_FILTER_PATCHES 16

struct mobile {
    uint8_t velocities[SCORE_CHANNELS]; /* for notes that give none */
    uint32_t played;                    /* a bit for each channel that has had a note */
    uint32_t mono;                      /* a bit for each channel that is in mono mode */
    bool has_filter_channel;
    unsigned filter_patches;
};

static void read_channel_status(struct smaf_document *document, struct reader status)
{
    for (size_t channel = 0; reader_left(&status); channel++) {
        uint8_t byte = reader_u8(&status);
        document->channels[channel] = (struct channel_status){
            .key_control = byte >> 6 <= KEY_CONTROL_ON ? byte >> 6 : KEY_CONTROL_UNSPECIFIED,
            .vibration = byte & 0x20,
            .led = byte & 0x10,
            .type = byte & 3,
        };
    }
}

static void read_streams(struct smaf_document *document, const struct track_parts *track)
{
    for (unsigned number = 1; number < STREAM_NUMBERS; number++) {
        struct reader data = track->waves[number];
        uint8_t byte = reader_u8(&data);
        unsigned coding = byte >> 4 & 7;
        struct stream_type type = {
            .coding = coding <= CODING_MP3 ? coding : CODING_UNKNOWN,
            .base_bit = byte & 15,
            .channels = byte & 0x80 ? 2 : 1,
            .rate_hz = reader_u16(&data),
        };
        if (reader_left(&data))
            stream_add(document, number, &type, data);
    }
}

static struct reader take_exclusive(struct reader *bytes)
{
    uint32_t size = reader_varint(bytes);
    return reader_take(bytes, size);
}

/* It may come before the patches or after them. */
static bool has_filter_channel(struct reader setup)
{
    static const uint8_t head[] = {0x43, 0x79, 0x07, 0x7F, COMMAND_FILTER_CHANNEL};
    while (reader_u8(&setup) == MIDI_EXCLUSIVE) {
        struct reader message = take_exclusive(&setup);
        if (reader_match(&message, head, sizeof(head)))
            return true;
    }
    return false;
}

/* The MA-5 ignores these in a file. A patch that it ignores leaves the built-in one to play. */
static bool is_ignored(const struct smaf_document *document, struct mobile *mobile,
                       const struct event *event)
{
    if (document->chip != CHIP_MA5)
        return false;
    if (event->type == EVENT_PATCH && event->patch->has_filter)
        return !mobile->has_filter_channel || ++mobile->filter_patches > MA5_FILTER_PATCHES;
    return event->type == EVENT_MASTER_VOLUME && event->number == MASTER_VOLUME_UNIVERSAL;
}

static bool decode_exclusive(struct smaf_document *document, struct mobile *mobile,
                             struct reader message, struct event *event)
{
    return sequence_decode_exclusive(document, message, event) &&
           !is_ignored(document, mobile, event);
}

static void read_setup(struct smaf_document *document, struct mobile *mobile, struct reader setup)
{
    while (reader_left(&setup)) {
        size_t offset = reader_offset(&setup);
        if (reader_u8(&setup) != MIDI_EXCLUSIVE)
            reader_fail(&setup);
        struct reader message = take_exclusive(&setup);
        struct event event;
        if (setup.failed)
            document_warn(document, "the setup data breaks off at byte %zu", offset);
        else if (decode_exclusive(document, mobile, message, &event))
            document_add_setup(document, &event);
    }
}

static void read_meta(struct sequence_reader *sequence)
{
    uint8_t kind = reader_u8(&sequence->bytes);
    if (kind == META_END)
        sequence->has_ended = true;
    else if (kind != META_NOP)
        reader_fail(&sequence->bytes);
    if (sequence->has_ended)
        reader_match(&sequence->bytes, "", 1);
}

static void read_note(struct sequence_reader *sequence, struct mobile *mobile, uint8_t channel,
                      bool has_velocity)
{
    uint8_t key = reader_u8(&sequence->bytes) & 0x7F;
    if (has_velocity)
        mobile->velocities[channel] = reader_u8(&sequence->bytes) & 0x7F;
    uint32_t gate_ticks = reader_varint(&sequence->bytes);
    struct event note = {
        .type = EVENT_NOTE_ON,
        .channel = channel,
        .number = key,
        .value = mobile->velocities[channel],
    };
    mobile->played |= UINT32_C(1) << channel;
    if (note.value)
        sequence_add_note(sequence, note, gate_ticks);
}

/* False for one that the chip ignores: a channel's mode is fixed from its first note on. */
static bool follow_control(struct smaf_document *document, struct mobile *mobile,
                           const struct event *control)
{
    uint8_t number = control->number;
    if (number == CONTROL_RESET)
        mobile->velocities[control->channel] = DEFAULT_VELOCITY;
    if (document->chip == CHIP_MA7 && number == CONTROL_BRIGHTNESS)
        document_add_unplayed(document, "the brightness controller");
    if (number != CONTROL_MONO && number != CONTROL_POLY)
        return true;
    uint32_t bit = UINT32_C(1) << control->channel;
    uint32_t mono = number == CONTROL_MONO ? mobile->mono | bit : mobile->mono & ~bit;
    if (!(mobile->played & bit))
        mobile->mono = mono;
    else if (mono != mobile->mono)
        document_warn_of(document, WARNING_HARMLESS,
                         "mono mode is turned on or off in mid-song, which the chip ignores "
                         "(MA-3 guideline 3.4.12)");
    return !(mobile->played & bit);
}

static void read_channel_event(struct sequence_reader *sequence, struct mobile *mobile,
                               uint8_t status)
{
    struct reader *bytes = &sequence->bytes;
    uint8_t channel = status & 15;
    if (sequence->track->format == FORMAT_MOBILE_32_CHANNELS) {
        channel |= status >> 3 & 16;
        status |= 0x80;
    } else if (status < 0x80 || status >= MIDI_EXCLUSIVE) {
        reader_fail(bytes);
        return;
    }
    /* Where MIDI has its note-off, SMAF has a note with no velocity. */
    if (status < MIDI_KEY_PRESSURE) {
        read_note(sequence, mobile, channel, status >= MIDI_NOTE_ON);
        return;
    }
    uint8_t first = reader_u8(bytes);
    uint8_t second = message_data_size(status) == 2 ? reader_u8(bytes) : 0;
    struct event event;
    if (!message_read(status, first, second, &event))
        return;
    event.channel = channel;
    if (event.type != EVENT_CONTROL || follow_control(sequence->document, mobile, &event))
        sequence_add(sequence, event);
}

static void read_step(struct sequence_reader *sequence, void *mobile)
{
    sequence_wait(sequence, reader_varint(&sequence->bytes));
    uint8_t status = reader_u8(&sequence->bytes);
    struct event event;
    if (status == MIDI_META)
        read_meta(sequence);
    else if (status != MIDI_EXCLUSIVE)
        read_channel_event(sequence, mobile, status);
    else if (decode_exclusive(sequence->document, mobile, take_exclusive(&sequence->bytes), &event))
        sequence_add(sequence, event);
}

bool mobile_read_track(struct smaf_document *document, const struct track_parts *track)
{
    struct mobile mobile = {.has_filter_channel = has_filter_channel(track->setup)};
    memset(mobile.velocities, DEFAULT_VELOCITY, sizeof(mobile.velocities));
    read_channel_status(document, track->details);
    read_streams(document, track);
    read_setup(document, &mobile, track->setup);
    if (track->has_speech)
        document_add_unplayed(document, UNPLAYED_SPEECH);
    return sequence_read(document, track, read_step, &mobile);
}
