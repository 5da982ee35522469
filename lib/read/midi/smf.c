#include "read/midi/smf.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/buffer.h"
#include "base/limits.h"
#include "read/midi/message.h"

#define HEADER_SIZE 6
#define RIFF_HEADER_SIZE 20 /* RIFF, a size, RMID, data, a size */
#define DIVISION_SMPTE 0x8000

struct smf_track_reader {
    struct smf *smf;
    struct smaf_document *document;
    struct reader bytes;
    uint64_t tick;
    uint16_t number;
    uint8_t running_status;
    bool in_exclusive;
    struct buffer exclusive; /* the parts so far of one that is split */
};

bool smf_is_meta(const struct smf_event *event, enum smf_meta type)
{
    return event->status == MIDI_META && event->first == type;
}

uint32_t smf_tempo_us(const struct smf_event *event)
{
    if (!smf_is_meta(event, META_TEMPO) || event->size < 3)
        return 0;
    return (uint32_t)(event->data[0] << 16 | event->data[1] << 8 | event->data[2]);
}

static void add_event(struct smf_track_reader *track, struct smf_event event)
{
    struct smf *smf = track->smf;
    if (smf->count == LIMIT_EVENTS) {
        document_too_many(track->document, LIMIT_EVENTS, "events");
        return;
    }
    struct smf_event *events = document_grow_array(track->document, smf->events, &smf->capacity,
                                                   smf->count + 1, sizeof(*events));
    if (!events)
        return;
    event.tick = track->tick;
    event.track = track->number;
    event.order = (uint32_t)smf->count;
    smf->events = events;
    events[smf->count++] = event;
}

/* F0 starts an exclusive and F7 goes on with it, until a part ends in F7. */
static void read_exclusive(struct smf_track_reader *track, uint8_t status)
{
    uint32_t size = reader_varint(&track->bytes);
    const uint8_t *part = reader_bytes(&track->bytes, size);

    if (status == MIDI_EXCLUSIVE) {
        track->in_exclusive = true;
        track->exclusive.size = 0;
    }
    if (!part || size == 0 || !track->in_exclusive)
        return;
    track->in_exclusive = part[size - 1] != MIDI_END_OF_EXCLUSIVE;
    struct smf_event event = {.status = MIDI_EXCLUSIVE, .data = part, .size = size - 1};
    if (track->in_exclusive || status != MIDI_EXCLUSIVE) {
        buffer_append(&track->exclusive, part, size);
        if (track->exclusive.failed)
            document_out_of_memory(track->document);
        void *whole =
            track->in_exclusive ? NULL : document_allocate(track->document, track->exclusive.size);
        if (!whole)
            return;
        event.data = memcpy(whole, track->exclusive.data, track->exclusive.size);
        event.size = (uint32_t)track->exclusive.size - 1;
    }
    add_event(track, event);
}

/* Returns false at the end of the track. */
static bool read_event(struct smf_track_reader *track)
{
    struct reader *bytes = &track->bytes;

    track->tick += reader_varint(bytes);
    struct smf_event event = {
        .status = reader_peek(bytes) >= 0x80 ? reader_u8(bytes) : track->running_status,
    };
    if (event.status == MIDI_EXCLUSIVE || event.status == MIDI_END_OF_EXCLUSIVE) {
        read_exclusive(track, event.status);
        return !bytes->failed;
    }
    if (event.status == MIDI_META) {
        event.first = reader_u8(bytes);
        event.size = reader_varint(bytes);
        event.data = reader_bytes(bytes, event.size);
    } else if (event.status >= MIDI_NOTE_OFF && event.status < MIDI_EXCLUSIVE) {
        /* Many files lean on running status across meta events, so those do not clear it. */
        track->running_status = event.status;
        event.first = reader_u8(bytes);
        if (message_data_size(event.status) == 2)
            event.second = reader_u8(bytes);
    } else {
        reader_fail(bytes);
    }
    if (bytes->failed)
        return false;
    add_event(track, event);
    return !smf_is_meta(&event, META_END_OF_TRACK);
}

static void read_track(struct smf_track_reader *track)
{
    while (reader_left(&track->bytes) && !document_error(track->document, NULL))
        if (!read_event(track))
            break;
    if (track->bytes.failed)
        document_warn(track->document, "MIDI track %u breaks off at byte %zu", track->number + 1U,
                      reader_offset(&track->bytes));
    buffer_free(&track->exclusive);
}

static unsigned read_tracks(struct smf *smf, struct reader *file, struct smaf_document *document)
{
    unsigned count = 0;

    while (reader_left(file) >= 8 && count <= UINT16_MAX) {
        bool is_track = memcmp(reader_bytes(file, 4), "MTrk", 4) == 0;
        size_t size = reader_u32(file);
        if (is_track && size > reader_left(file))
            document_warn(document, "the file is cut short in MIDI track %u", count + 1);
        struct reader body = reader_take(file, MIN(size, reader_left(file)));
        if (is_track)
            read_track(&(struct smf_track_reader){
                .smf = smf, .document = document, .bytes = body, .number = (uint16_t)count++});
    }
    return count;
}

static int compare_events(const void *left, const void *right)
{
    const struct smf_event *a = left, *b = right;

    if (a->tick != b->tick)
        return a->tick < b->tick ? -1 : 1;
    return (a->order > b->order) - (a->order < b->order);
}

/* The ticks that pass in `*span_us`, which with a metrical division is the tempo. */
static uint32_t ticks_in_span(unsigned division, uint64_t *span_us)
{
    unsigned frame_rate = 256 - (division >> 8);

    if (!(division & DIVISION_SMPTE)) {
        *span_us = SMF_DEFAULT_TEMPO_US;
        return division;
    }
    *span_us = frame_rate == 29 ? 1001000 : 1000000; /* 29 stands for 30 drop-frame */
    return (frame_rate == 29 ? 30 : frame_rate) * (division & 0xFF);
}

/* Time is summed undivided, so no rounding adds up. */
static int time_events(struct smf *smf, unsigned division, struct smaf_document *document)
{
    uint64_t span_us, sum = 0, tick = 0;
    uint32_t ticks = ticks_in_span(division, &span_us);

    if (ticks == 0)
        return document_fail(document, -EBADMSG, "the MIDI header gives 0 ticks a beat at byte 12");
    if (document_reserve(document, smf->count * 2 * sizeof(void *)) < 0) /* qsort's own */
        return document_error(document, NULL);
    qsort(smf->events, smf->count, sizeof(*smf->events), compare_events);
    for (struct smf_event *event = smf->events; event < smf->events + smf->count; event++) {
        uint64_t step;
        if (__builtin_mul_overflow(event->tick - tick, span_us, &step) ||
            __builtin_add_overflow(sum, step, &sum) || sum / ticks / 1000 > LIMIT_LENGTH_MS)
            return document_too_long(document);
        tick = event->tick;
        event->time_us = sum / ticks;
        if (smf_tempo_us(event) && !(division & DIVISION_SMPTE))
            span_us = smf_tempo_us(event);
    }
    return 0;
}

int smf_read(struct smf *smf, struct reader file, struct smaf_document *document)
{
    if (reader_peek(&file) == 'R')
        reader_bytes(&file, RIFF_HEADER_SIZE);
    if (!reader_match(&file, "MThd", 4))
        return document_fail(document, -EBADMSG, "not a MIDI file: no MThd at byte %zu",
                             reader_offset(&file));
    struct reader header = reader_take(&file, reader_u32(&file));
    if (reader_left(&header) < HEADER_SIZE)
        return document_fail(document, -EBADMSG, "the MIDI header is cut short at byte %zu",
                             reader_offset(&file));
    smf->format = reader_u16(&header);
    unsigned declared_tracks = reader_u16(&header);
    unsigned division = reader_u16(&header);
    if (smf->format > 1)
        return document_fail(document, -EBADMSG,
                             "byte 8 gives MIDI format %u; only formats 0 and 1 are read",
                             smf->format);

    unsigned tracks = read_tracks(smf, &file, document);
    if (smf->count == 0)
        document_fail(document, -EBADMSG, "the MIDI file has no events up to byte %zu",
                      reader_offset(&file));
    if (tracks < declared_tracks)
        document_warn(document, "the file has %u of its %u MIDI tracks", tracks, declared_tracks);
    if (smf->count == 0 || document_error(document, NULL))
        return document_error(document, NULL);
    return time_events(smf, division, document);
}

void smf_free(struct smf *smf)
{
    free(smf->events);
    *smf = (struct smf){0};
}
