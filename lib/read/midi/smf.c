#include "read/midi/smf.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/limits.h"
#include "base/riff.h"
#include "base/text.h"
#include "read/midi/gm.h"
#include "read/midi/message.h"
#include "read/midi/smf-track.h"

#define HEADER_SIZE 6
#define DIVISION_SMPTE 0x8000
#define END_OF_TRACK "\xFF\x2F\0"
#define END_OF_TRACK_SIZE 3

bool smf_is_note_on(const struct smf_event *event)
{
    return (event->status & 0xF0) == MIDI_NOTE_ON && (event->second & 0x7F) > 0;
}

bool smf_is_reset(const struct smf_event *event)
{
    return event->status == MIDI_EXCLUSIVE &&
           gm_request_of(event->data, event->size).setting == SETTING_RESET;
}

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

/* Whether the file ends here, or a track or another whole chunk starts. */
static bool is_between_chunks(struct reader rest)
{
    if (reader_left(&rest) == 0 || reader_match(&rest, "MTrk", 4))
        return true;
    const char *name = (const char *)reader_bytes(&rest, 4);
    size_t size = reader_u32(&rest);
    return !rest.failed && ascii_is_printable(name, 4) && size <= reader_left(&rest);
}

/* Some programs write a wrong size, or pad a track. It then reaches to the next one. */
static size_t true_size(struct reader rest, size_t size)
{
    size_t left = reader_left(&rest);
    bool has_end = size <= left && size >= END_OF_TRACK_SIZE &&
                   memcmp(rest.at + size - END_OF_TRACK_SIZE, END_OF_TRACK, END_OF_TRACK_SIZE) == 0;
    size_t from = has_end ? size : 0;

    if (size <= left && is_between_chunks(reader_of(rest.at + size, left - size)))
        return size;
    const uint8_t *next = memmem(rest.at + from, left - from, "MTrk", 4);
    if (next)
        return (size_t)(next - rest.at);
    if (has_end || size > left)
        return size;
    /* The last track goes on only if it has its end further on. Else what follows is junk. */
    from = size - MIN(size, END_OF_TRACK_SIZE - 1);
    const uint8_t *end = memmem(rest.at + from, left - from, END_OF_TRACK, END_OF_TRACK_SIZE);
    return end ? (size_t)(end - rest.at) + END_OF_TRACK_SIZE : size;
}

static struct reader take_track(struct reader *file, size_t declared, unsigned number,
                                struct smaf_document *document)
{
    size_t size = true_size(*file, declared);

    if (size > reader_left(file))
        document_warn_damage(document, "the file is cut short in MIDI track %u", number);
    else if (size != declared)
        document_warn(document, "MIDI track %u has %zu bytes, and its header says %zu", number,
                      size, declared);
    return reader_take(file, MIN(size, reader_left(file)));
}

static unsigned read_tracks(struct smf *smf, struct reader *file, struct smaf_document *document)
{
    unsigned count = 0;

    while (reader_left(file) >= 8 && count <= UINT16_MAX) {
        bool is_track = memcmp(reader_bytes(file, 4), "MTrk", 4) == 0;
        size_t size = reader_u32(file);
        if (is_track) {
            struct reader body = take_track(file, size, count + 1, document);
            smf_read_track(smf, body, (uint16_t)count++, document);
        } else {
            reader_bytes(file, MIN(size, reader_left(file)));
        }
    }
    return count;
}

static int compare_events(const void *left, const void *right)
{
    const struct smf_event *a = left, *b = right;

    if (a->tick != b->tick)
        return a->tick < b->tick ? -1 : 1;
    if (a->leads != b->leads)
        return a->leads ? -1 : 1;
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

/* The song in an RMID file. */
static struct reader unwrap(struct smf *smf, struct reader chunks, struct smaf_document *document)
{
    struct reader song = riff_find(chunks, "data", NULL);

    smf->title = riff_info(chunks, "INAM");
    smf->artist = riff_info(chunks, "IART");
    smf->copyright = riff_info(chunks, "ICOP");
    if (!riff_find(chunks, "RIFF", "DLS ").failed || !riff_find(chunks, "RIFF", "sfbk").failed)
        document_warn_of(document, WARNING_HARMLESS,
                         "dropped the file's own instruments: the MA-3 plays no DLS or SoundFont");
    return song;
}

int smf_read(struct smf *smf, struct reader file, struct smaf_document *document)
{
    smf->title = smf->artist = smf->copyright = reader_of(NULL, 0);
    if (riff_open(&file, "RMID"))
        file = unwrap(smf, file, document);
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
    if (smf->format > SMF_FORMAT_PATTERNS)
        return document_fail(document, -EBADMSG,
                             "byte 8 gives MIDI format %u; there are only formats 0, 1 and 2",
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
