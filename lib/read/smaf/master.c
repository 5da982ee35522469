#include "read/smaf/master.h"

#include "base/limits.h"
#include "read/midi/message.h"
#include "read/midi/smf.h"
#include "read/smaf/handy.h"

/* The MA-7's master track holds the meta events of a MIDI file. */
#define FORMAT_META_EVENTS 1

#define LONGEST_BEAT_BYTES 4

static void add(struct sequence_reader *sequence, enum event_type type, unsigned number,
                unsigned value, uint32_t data)
{
    sequence_add(sequence, (struct event){.type = (uint8_t)type,
                                          .number = (uint8_t)number,
                                          .value = (uint8_t)value,
                                          .data = data});
}

static void add_time_signature(struct sequence_reader *sequence, unsigned beats, unsigned power)
{
    if (beats >= 1 && beats <= MASTER_MOST_BEATS && power <= 6)
        add(sequence, EVENT_TIME_SIGNATURE, beats, 1u << power, 0);
}

static void add_tempo(struct sequence_reader *sequence, uint32_t beat_us)
{
    if (beat_us)
        add(sequence, EVENT_TEMPO, 0, 0, beat_us);
}

static void read_chord(struct sequence_reader *sequence, uint8_t root, struct reader event)
{
    uint8_t type = reader_u8(&event) & 0x7F;
    uint32_t bass = reader_u16(&event) & 0x3F7F;
    if (root & 7)
        add(sequence, EVENT_CHORD, root & 0x3F, type, bass & 0x700 ? bass : 0);
}

/* An event ends with its first byte below 0x80, so unknown ones can be passed over. */
static struct reader take_event(struct reader *bytes)
{
    struct reader ahead = *bytes;
    size_t size = 1;
    while (reader_u8(&ahead) & 0x80)
        size++;
    return reader_take(bytes, size);
}

static void read_step(struct sequence_reader *sequence)
{
    if (handy_read_end(&sequence->bytes)) {
        sequence->has_ended = true;
        return;
    }
    sequence_wait(sequence, handy_read_ticks(&sequence->bytes));
    struct reader event = take_event(&sequence->bytes);
    uint8_t first = reader_u8(&event);
    if (first >= MASTER_FIRST_CHORD && first < MASTER_KEY_SIGNATURE) {
        read_chord(sequence, first, event);
    } else if (first == MASTER_KEY_SIGNATURE) {
        uint8_t key = reader_u8(&event);
        add(sequence, EVENT_KEY_SIGNATURE, (key & 7u) - (key & 8u), key >> 4 & 1, 0);
    } else if (first > MASTER_KEY_SIGNATURE && first <= MASTER_LAST_TIME_SIGNATURE) {
        add_time_signature(sequence, reader_u8(&event) & 0x7F, first & 7);
    } else if (first == MASTER_TEMPO) {
        uint32_t beat_us = 0;
        for (int i = 0; i < LONGEST_BEAT_BYTES && reader_left(&event); i++)
            beat_us = beat_us << 7 | (reader_u8(&event) & 0x7F);
        add_tempo(sequence, beat_us);
    } else if (first == MASTER_BAR) {
        add(sequence, EVENT_BAR, 0, 0, 0);
    } else if ((first & 0xF0) == MASTER_FIRST_REHEARSAL) {
        add(sequence, EVENT_REHEARSAL, first & 15, 0, 0);
    }
}

static void read_meta_step(struct sequence_reader *sequence)
{
    struct reader *bytes = &sequence->bytes;
    sequence_wait(sequence, reader_varint(bytes));
    if (reader_u8(bytes) != MIDI_META)
        reader_fail(bytes);
    uint8_t kind = reader_u8(bytes);
    if (kind == 0)
        return;
    uint32_t size = reader_varint(bytes);
    struct reader event = reader_take(bytes, size);
    unsigned first = reader_u8(&event), second = reader_u8(&event);
    if (kind == META_END_OF_TRACK)
        sequence->has_ended = true;
    else if (kind == META_TEMPO)
        add_tempo(sequence, first << 16 | second << 8 | reader_u8(&event));
    else if (kind == META_TIME_SIGNATURE)
        add_time_signature(sequence, first, second);
    else if (kind == META_KEY_SIGNATURE)
        add(sequence, EVENT_KEY_SIGNATURE, first, second & 1, 0);
}

void master_read_track(struct smaf_document *document, const struct chunk *chunk)
{
    static const char *const known[] = {"Mssq", NULL};
    struct chunk_list parts = {chunk->body, known, document};
    uint8_t format = reader_u8(&parts.bytes);
    reader_u8(&parts.bytes); /* the sequence type: with no list of its own, either reads alike */
    struct track_parts track = {.duration_tick_ms = time_base_ms(reader_u8(&parts.bytes))};
    uint8_t option_size = reader_u8(&parts.bytes);
    reader_bytes(&parts.bytes, option_size);
    if (format > FORMAT_META_EVENTS || track.duration_tick_ms == 0) {
        document_warn(document, "the master track at byte %zu has an unknown format or time base",
                      chunk->offset);
        return;
    }

    struct sequence_reader sequence = {.document = document, .track = &track};
    for (struct chunk part; chunk_next(&parts, &part);)
        if (chunk_is(&part, "Mssq"))
            sequence.bytes = part.body;
    while (reader_left(&sequence.bytes) && !sequence.has_ended && !document_error(document, NULL))
        (format == FORMAT_META_EVENTS ? read_meta_step : read_step)(&sequence);
    /* It runs along the score, so a stop point that cuts the score short cuts it too. */
    if (!sequence.bytes.failed && document->stop_ms >= document->score_end_ms)
        document->end_ms = MAX(document->end_ms, MIN(sequence.time_ms, LIMIT_LENGTH_MS));
    if (sequence.bytes.failed)
        document_warn(document, "the master track breaks off at byte %zu",
                      reader_offset(&sequence.bytes));
}
