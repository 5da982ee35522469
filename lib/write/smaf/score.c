/* The MA-3's score track, in the Mobile Standard format. */
#include <stdlib.h>
#include <string.h>

#include "base/limits.h"
#include "model/wave.h"
#include "read/smaf/track.h"
#include "write/message.h"
#include "write/smaf/container.h"
#include "write/smaf/huffman.h"

#define NOTE_WITH_LAST_VELOCITY 0x80

/* A time that the seek and phrase chunk points to. */
struct mark {
    uint32_t time_ms;
    uint32_t *offset;
};

struct score_writer {
    const struct smaf_document *document;
    struct buffer bytes, message;
    uint32_t tick;
    uint8_t velocities[MIDI_CHANNELS]; /* that a note may leave out; 0 if there is none */

    /* The start and stop points, then those of each phrase. */
    uint32_t offsets[1 + LIMIT_PHRASES][2];
    struct mark marks[2 * (1 + LIMIT_PHRASES)];
    size_t mark_count, marks_written;
};

static void write_duration(struct score_writer *writer, uint32_t time_ms)
{
    uint32_t tick = time_ms / writer->document->duration_tick_ms;

    buffer_varint(&writer->bytes, tick - writer->tick);
    writer->tick = tick;
}

static void write_nop(struct score_writer *writer, uint32_t time_ms)
{
    write_duration(writer, time_ms);
    BUFFER_BYTES(&writer->bytes, MIDI_META, 0x00);
}

/*
 * One NOP reaches a mark's time and the mark points at a second, of no duration. So it does not
 * matter whether a player counts the duration that a mark points at.
 */
static void write_marks(struct score_writer *writer, uint32_t until_ms)
{
    for (; writer->marks_written < writer->mark_count; writer->marks_written++) {
        const struct mark *mark = &writer->marks[writer->marks_written];
        if (mark->time_ms > until_ms)
            break;
        if (writer->marks_written > 0 && mark[-1].time_ms == mark->time_ms) {
            *mark->offset = *mark[-1].offset;
            continue;
        }
        write_nop(writer, mark->time_ms);
        *mark->offset = (uint32_t)writer->bytes.size;
        write_nop(writer, mark->time_ms);
        /* A player may come here from anywhere. */
        memset(writer->velocities, 0, sizeof(writer->velocities));
    }
}

static void write_note(struct score_writer *writer, const struct event *note)
{
    write_duration(writer, note->time_ms);
    if (note->value == writer->velocities[note->channel])
        BUFFER_BYTES(&writer->bytes, NOTE_WITH_LAST_VELOCITY | note->channel, note->number);
    else
        message_write(&writer->bytes, note);
    buffer_varint(&writer->bytes, note->gate_ms / writer->document->gate_tick_ms);
    writer->velocities[note->channel] = note->value;
}

/* Leaves the event's message in `message`, and says whether it has one. */
static bool make_message(struct buffer *message, const struct event *event)
{
    message->size = 0;
    return message_write(message, event) && !message->failed;
}

static void write_event(struct score_writer *writer, const struct event *event)
{
    if (event->type == EVENT_NOTE_OFF || event->channel >= MIDI_CHANNELS ||
        !make_message(&writer->message, event))
        return;
    /* The master volume opens a sequence, ahead even of the start point. */
    if (writer->bytes.size > 0 || event->time_ms > 0 || event->type != EVENT_MASTER_VOLUME)
        write_marks(writer, event->time_ms);
    if (event->type == EVENT_NOTE_ON) {
        write_note(writer, event);
        return;
    }
    write_duration(writer, event->time_ms);
    message_store(&writer->bytes, writer->message.data, writer->message.size);
    if (event->type == EVENT_RESET ||
        (event->type == EVENT_CONTROL && event->number == CONTROL_RESET))
        memset(writer->velocities, 0, sizeof(writer->velocities));
}

static int compare_marks(const void *left, const void *right)
{
    const struct mark *a = left, *b = right;
    return (a->time_ms > b->time_ms) - (a->time_ms < b->time_ms);
}

static void add_marks(struct score_writer *writer, uint32_t start_ms, uint32_t stop_ms)
{
    uint32_t *offsets = writer->offsets[writer->mark_count / 2];

    writer->marks[writer->mark_count++] = (struct mark){start_ms, &offsets[0]};
    writer->marks[writer->mark_count++] = (struct mark){stop_ms, &offsets[1]};
}

static void write_sequence(struct score_writer *writer)
{
    const struct smaf_document *document = writer->document;

    add_marks(writer, document->start_ms, document->stop_ms);
    for (size_t i = 0; i < document->phrase_count; i++)
        add_marks(writer, document->phrases[i].start_ms, document->phrases[i].stop_ms);
    qsort(writer->marks, writer->mark_count, sizeof(struct mark), compare_marks);

    for (size_t i = document->setup_count; i < document->event_count; i++)
        write_event(writer, &document->events[i]);
    write_marks(writer, UINT32_MAX);
    BUFFER_BYTES(&writer->bytes, 0, MIDI_META, 0x2F, 0x00);
}

static void write_setup(struct buffer *out, const struct smaf_document *document,
                        struct buffer *message)
{
    size_t chunk = buffer_begin_chunk(out, "Mtsu");

    for (size_t i = 0; i < document->setup_count; i++)
        if (make_message(message, &document->events[i]) && message->data[0] == MIDI_EXCLUSIVE)
            message_store(out, message->data, message->size);
    buffer_end_chunk(out, chunk);
}

static void write_seek_info(struct buffer *out, const struct score_writer *writer)
{
    size_t chunk = buffer_begin_chunk(out, "MspI");

    seek_entry_write(out, "st", &writer->offsets[0][0], 1);
    seek_entry_write(out, "sp", &writer->offsets[0][1], 1);
    for (size_t i = 0; i < writer->document->phrase_count; i++)
        seek_entry_write(out, writer->document->phrases[i].name, writer->offsets[1 + i], 2);
    buffer_end_chunk(out, chunk);
}

static void write_stream(struct buffer *out, const struct event *event)
{
    /* The coding in the high nibble, the sample size in the low. */
    static const uint8_t wave_types[WAVE_MP3 + 1] = {
        [WAVE_SIGNED_4] = 0x00,  [WAVE_SIGNED_8] = 0x01,  [WAVE_SIGNED_12] = 0x02,
        [WAVE_SIGNED_16] = 0x03, [WAVE_OFFSET_4] = 0x10,  [WAVE_OFFSET_8] = 0x11,
        [WAVE_OFFSET_12] = 0x12, [WAVE_OFFSET_16] = 0x13, [WAVE_ADPCM] = 0x20,
    };
    const struct wave *wave = event->wave;
    size_t chunk = buffer_begin_chunk(out, (const char[]){'M', 'w', 'a', (char)event->number});

    buffer_u8(out, (wave->channels == 2 ? 0x80U : 0) | wave_types[wave->format]);
    buffer_u16(out, wave->rate_hz);
    buffer_append(out, wave->stored, wave->stored_size);
    buffer_end_chunk(out, chunk);
}

static void write_streams(struct buffer *out, const struct smaf_document *document)
{
    size_t chunk = 0;

    for (size_t i = 0; i < document->setup_count; i++) {
        if (document->events[i].type != EVENT_STREAM_WAVE)
            continue;
        if (chunk == 0)
            chunk = buffer_begin_chunk(out, "Mtsp");
        write_stream(out, &document->events[i]);
    }
    if (chunk != 0)
        buffer_end_chunk(out, chunk);
}

void score_write(struct buffer *out, const struct smaf_document *document, bool compress)
{
    struct score_writer writer = {.document = document};
    size_t track = buffer_begin_chunk(out, "MTR\5");

    BUFFER_BYTES(out, compress ? FORMAT_MOBILE_COMPRESSED : FORMAT_MOBILE, STREAM_SEQUENCE,
                 time_base_code(document->duration_tick_ms),
                 time_base_code(document->gate_tick_ms));
    for (const struct channel_status *status = document->channels;
         status < document->channels + MIDI_CHANNELS; status++)
        buffer_u8(out, (unsigned)(status->key_control << 6 | status->vibration << 5 |
                                  status->led << 4 | status->type));
    write_setup(out, document, &writer.message);
    write_sequence(&writer);
    write_seek_info(out, &writer);

    size_t chunk = buffer_begin_chunk(out, "Mtsq");
    out->failed |= writer.bytes.failed || writer.message.failed;
    if (compress && !out->failed)
        huffman_write(out, writer.bytes.data, writer.bytes.size);
    else
        buffer_append(out, writer.bytes.data, writer.bytes.size);
    buffer_end_chunk(out, chunk);
    write_streams(out, document);
    buffer_end_chunk(out, track);
    buffer_free(&writer.bytes);
    buffer_free(&writer.message);
}
