#include "read/smaf/sequence.h"

#include <errno.h>

#include "base/limits.h"
#include "read/exclusive.h"
#include "read/midi/message.h"
#include "read/smaf/huffman.h"
#include "read/smaf/points.h"

/* Stops just past the limit, where the document refuses it. */
static uint32_t time_after(uint32_t time_ms, uint32_t ticks, uint32_t tick_ms)
{
    return (uint32_t)MIN(time_ms + (uint64_t)ticks * tick_ms, LIMIT_LENGTH_MS + 1);
}

void sequence_wait(struct sequence_reader *sequence, uint32_t ticks)
{
    sequence->time_ms = time_after(sequence->time_ms, ticks, sequence->track->duration_tick_ms);
}

void sequence_add(struct sequence_reader *sequence, struct event event)
{
    event.time_ms = sequence->time_ms;
    if (!sequence->bytes.failed)
        document_add_event(sequence->document, &event);
}

void sequence_add_control(struct sequence_reader *sequence, unsigned channel,
                          enum controller controller, unsigned value)
{
    sequence_add(sequence, (struct event){.type = EVENT_CONTROL,
                                          .channel = (uint8_t)channel,
                                          .number = (uint8_t)controller,
                                          .value = value & 0x7F});
}

void sequence_add_note(struct sequence_reader *sequence, struct event note, uint32_t gate_ticks)
{
    if (gate_ticks == 0 || sequence->bytes.failed)
        return;
    note.gate_ms = time_after(0, gate_ticks, sequence->track->gate_tick_ms);
    sequence->sounds_until_ms = MAX(sequence->sounds_until_ms, sequence->time_ms + note.gate_ms);
    sequence_add(sequence, note);
}

bool sequence_decode_exclusive(struct smaf_document *document, struct reader message,
                               struct event *event)
{
    size_t size = reader_left(&message);
    if (size && message.at[size - 1] == MIDI_END_OF_EXCLUSIVE)
        size--;
    const char *unplayed = exclusive_unplayed(message.at, size);
    if (unplayed)
        document_add_unplayed(document, unplayed);

    struct exclusive_allocator allocator = exclusive_allocator_of(document);
    struct smaf_error error;
    int result = exclusive_read(message.at, size, &allocator, event, &error);
    if (result == -EBADMSG)
        document_warn(document, "the exclusive at byte %zu is skipped: %s", reader_offset(&message),
                      error.message);
    return result > 0;
}

/* Returns the offset in the sequence of the step at which it stopped. */
static size_t run(struct sequence_reader *sequence, struct points *points, sequence_step *step,
                  void *state)
{
    const uint8_t *head = sequence->bytes.at;
    for (uint32_t next_point = 0;;) {
        size_t offset = (size_t)(sequence->bytes.at - head);
        uint32_t time_ms = sequence->time_ms;
        if (offset >= next_point)
            next_point = points_reach(points, offset, time_ms);
        if (sequence->has_ended || !reader_left(&sequence->bytes) ||
            document_error(sequence->document, NULL))
            return offset;
        step(sequence, state);
        if (sequence->bytes.failed) {
            sequence->time_ms = time_ms;
            return offset;
        }
    }
}

static void report_end(const struct sequence_reader *sequence, size_t offset)
{
    const struct reader *stored = &sequence->track->sequence;
    size_t head = reader_offset(stored);
    if (sequence->bytes.failed && sequence->bytes.origin == stored->origin)
        document_warn_damage(sequence->document,
                             "the sequence breaks off at byte %zu, in a bad or partial event",
                             head + offset);
    else if (sequence->bytes.failed)
        document_warn_damage(sequence->document,
                             "the sequence at byte %zu breaks off %zu bytes into its expansion",
                             head, offset);
    else if (!sequence->has_ended && !sequence->track->needs_no_end)
        document_warn_of(sequence->document, WARNING_HARMLESS,
                         "the sequence at byte %zu has no end marker", head);
}

/* A Handy Phone's notes ring on past the end marker; later chips cut them there. */
static uint32_t end_of(const struct sequence_reader *sequence)
{
    if (sequence->has_ended && sequence->track->format != FORMAT_HANDY_PHONE)
        return sequence->time_ms;
    return MAX(sequence->time_ms, sequence->sounds_until_ms);
}

bool sequence_read(struct smaf_document *document, const struct track_parts *track,
                   sequence_step *step, void *state)
{
    struct sequence_reader sequence = {
        .document = document, .track = track, .bytes = track->sequence};
    struct buffer decompressed = {0}, expanded = {0};
    struct points points;
    points_read(document, track, &points);
    if (track->format == FORMAT_MOBILE_COMPRESSED) {
        huffman_expand(document, sequence.bytes, &decompressed);
        sequence.bytes = reader_of(decompressed.data, decompressed.size);
    }
    bool is_listed = track->has_sub_sequences && reader_left(&points.order);
    if (is_listed) {
        points_expand(document, &points, sequence.bytes, &expanded);
        sequence.bytes = reader_of(expanded.data, expanded.size);
    }

    size_t offset = run(&sequence, &points, step, state);
    /* The list says where it ends, whether or not the last phrase holds the marker. */
    if (!is_listed || sequence.bytes.failed)
        report_end(&sequence, offset);
    points_finish(document, &points, end_of(&sequence));
    document->score_end_ms = MAX(document->score_end_ms, end_of(&sequence));
    buffer_free(&decompressed);
    buffer_free(&expanded);
    return sequence.has_ended;
}
