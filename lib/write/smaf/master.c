/* The master track: chords, key, time, tempo, bars and rehearsal marks. */
#include "read/smaf/master.h"
#include "write/smaf/container.h"

#define SHORTEST_TEMPO_BYTES 3
#define LONGEST_DENOMINATOR 32

static void write_chord(struct buffer *out, const struct event *chord)
{
    buffer_u8(out, MASTER_FIRST_CHORD | chord->number);
    buffer_u8(out, chord->value | (chord->data ? 0x80U : 0));
    if (chord->data)
        buffer_u16(out, MASTER_FIRST_CHORD << 8 | chord->data);
}

static void write_tempo(struct buffer *out, uint32_t beat_us)
{
    buffer_u8(out, MASTER_TEMPO);
    for (unsigned bytes = SHORTEST_TEMPO_BYTES; bytes > 1; bytes--)
        if (beat_us >> 7 * (bytes - 1) == 0)
            buffer_u8(out, 0x80);
    buffer_varint(out, beat_us);
}

static void write_event(struct buffer *out, const struct event *event)
{
    switch (event->type) {
    case EVENT_CHORD:
        write_chord(out, event);
        break;
    case EVENT_KEY_SIGNATURE:
        BUFFER_BYTES(out, MASTER_KEY_SIGNATURE,
                     (uint8_t)(event->value << 4 | (event->number & 15)));
        break;
    case EVENT_TIME_SIGNATURE:
        if (event->value >= 2 && event->value <= LONGEST_DENOMINATOR)
            BUFFER_BYTES(out, (uint8_t)(MASTER_KEY_SIGNATURE + __builtin_ctz(event->value)),
                         event->number);
        break;
    case EVENT_TEMPO:
        write_tempo(out, event->data);
        break;
    case EVENT_BAR:
        buffer_u8(out, MASTER_BAR);
        break;
    case EVENT_REHEARSAL:
        buffer_u8(out, MASTER_FIRST_REHEARSAL | event->number);
        break;
    default:
        break;
    }
}

void master_write(struct buffer *out, const struct smaf_document *document)
{
    struct buffer sequence = {0};
    uint32_t now = 0;

    for (size_t i = 0; i < document->event_count; i++) {
        const struct event *event = &document->events[i];
        struct buffer bytes = {0};
        write_event(&bytes, event);
        /* A later one would make the file longer. */
        if (bytes.size > 0 && event->time_ms <= document->stop_ms) {
            buffer_wait(&sequence, event->time_ms / document->duration_tick_ms - now);
            now = event->time_ms / document->duration_tick_ms;
        } else {
            bytes.size = 0;
        }
        buffer_take(&sequence, &bytes);
    }
    if (sequence.size == 0) {
        buffer_take(out, &sequence);
        return;
    }
    size_t track = buffer_begin_chunk(out, "MSTR");
    /* The Handy Phone format, one sequence, the time base, no options. */
    BUFFER_BYTES(out, 0, 0, time_base_code(document->duration_tick_ms), 0);
    size_t chunk = buffer_begin_chunk(out, "Mssq");
    buffer_take(out, &sequence);
    buffer_u32(out, 0);
    buffer_end_chunk(out, chunk);
    buffer_end_chunk(out, track);
}
