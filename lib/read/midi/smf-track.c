#include "read/midi/smf-track.h"

#include <string.h>

#include "base/buffer.h"
#include "base/limits.h"
#include "read/midi/message.h"

#define MIDI_TIME_CODE 0xF1
#define MIDI_SONG_POSITION 0xF2
#define MIDI_SONG_SELECT 0xF3
#define MIDI_FIRST_REAL_TIME 0xF8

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

/* A reset must not undo what other tracks set at its instant, so it goes ahead of them. */
static void move_ahead(struct smf_track_reader *track)
{
    for (size_t i = track->smf->count; i-- > 0;) {
        struct smf_event *event = &track->smf->events[i];
        if (event->track != track->number || event->tick != track->tick || event->leads)
            break;
        event->leads = true;
    }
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
    if (smf->format != SMF_FORMAT_PATTERNS && smf_is_reset(&event))
        move_ahead(track);
}

static void warn_of_system_message(struct smf_track_reader *track)
{
    document_warn_of(track->document, WARNING_HARMLESS,
                     "skipped system messages, such as MIDI clock, which a file may not hold");
}

/* On a cable a real-time byte may come in the middle of a message, and recorders keep it there. */
static uint8_t read_data(struct smf_track_reader *track, struct reader *bytes)
{
    while (reader_peek(bytes) >= MIDI_FIRST_REAL_TIME && reader_peek(bytes) != MIDI_META) {
        reader_u8(bytes);
        warn_of_system_message(track);
    }
    return reader_u8(bytes);
}

static void read_channel_message(struct smf_track_reader *track, struct reader *bytes,
                                 uint8_t status)
{
    struct smf_event event = {.status = status, .first = read_data(track, bytes)};

    if (message_data_size(status) == 2)
        event.second = read_data(track, bytes);
    if (!bytes->failed)
        add_event(track, event);
}

static void add_exclusive(struct smf_track_reader *track, const uint8_t *data, size_t size)
{
    add_event(track,
              (struct smf_event){.status = MIDI_EXCLUSIVE, .data = data, .size = (uint32_t)size});
}

/* Adds the parts so far as one. Some programs never write the closing F7. */
static void end_exclusive(struct smf_track_reader *track)
{
    size_t size = track->in_exclusive ? track->exclusive.size : 0;
    void *whole = size ? document_allocate(track->document, size) : NULL;

    if (whole)
        add_exclusive(track, memcpy(whole, track->exclusive.data, size), size);
    track->in_exclusive = false;
    track->exclusive.size = 0;
}

static void take_exclusive_part(struct smf_track_reader *track, struct reader part)
{
    bool is_last = reader_left(&part) > 0 && part.end[-1] == MIDI_END_OF_EXCLUSIVE;
    size_t size = reader_left(&part) - is_last;

    if (is_last && !track->in_exclusive) {
        add_exclusive(track, part.at, size);
        return;
    }
    track->in_exclusive = true;
    document_append(track->document, &track->exclusive, part.at, size);
    if (is_last)
        end_exclusive(track);
}

/* F0 starts an exclusive and F7 goes on with it. At other times F7 holds bytes for the cable. */
static void read_packet(struct smf_track_reader *track, uint8_t status)
{
    struct reader part = reader_take(&track->bytes, reader_varint(&track->bytes));

    if (track->bytes.failed)
        return;
    if (status == MIDI_EXCLUSIVE || track->in_exclusive || reader_match(&part, "\xF0", 1)) {
        take_exclusive_part(track, part);
        return;
    }
    while (reader_peek(&part) >= MIDI_NOTE_OFF && reader_peek(&part) < MIDI_EXCLUSIVE)
        read_channel_message(track, &part, reader_u8(&part));
}

/* Returns false at the end of the track. */
static bool read_meta(struct smf_track_reader *track)
{
    struct smf_event event = {.status = MIDI_META, .first = reader_u8(&track->bytes)};

    event.size = reader_varint(&track->bytes);
    event.data = reader_bytes(&track->bytes, event.size);
    if (!track->bytes.failed)
        add_event(track, event);
    return event.first != META_END_OF_TRACK;
}

/* Returns false at the end of the track. */
static bool read_event(struct smf_track_reader *track)
{
    struct reader *bytes = &track->bytes;
    uint32_t delta = reader_varint(bytes);
    uint8_t status = reader_peek(bytes) >= 0x80 ? reader_u8(bytes) : track->running_status;

    if (status <= MIDI_EXCLUSIVE)
        end_exclusive(track);
    track->tick += delta;
    if (status == MIDI_META)
        return read_meta(track);
    if (status == MIDI_EXCLUSIVE || status == MIDI_END_OF_EXCLUSIVE) {
        read_packet(track, status);
    } else if (status > MIDI_EXCLUSIVE) {
        warn_of_system_message(track);
        reader_bytes(bytes, status == MIDI_SONG_POSITION
                                ? 2
                                : status == MIDI_TIME_CODE || status == MIDI_SONG_SELECT);
    } else if (status >= MIDI_NOTE_OFF) {
        /* Many files lean on running status across other events, so those do not clear it. */
        track->running_status = status;
        read_channel_message(track, bytes, status);
    } else {
        reader_fail(bytes);
    }
    return true;
}

/* Each track of format 2 is a song of its own, which starts at the default tempo. */
static void start_pattern(struct smf_track_reader *track)
{
    static const uint8_t tempo[] = {SMF_DEFAULT_TEMPO_US >> 16, SMF_DEFAULT_TEMPO_US >> 8 & 0xFF,
                                    SMF_DEFAULT_TEMPO_US & 0xFF};

    track->tick = track->smf->events[track->smf->count - 1].tick;
    add_event(track,
              (struct smf_event){
                  .status = MIDI_META, .first = META_TEMPO, .data = tempo, .size = sizeof(tempo)});
}

void smf_read_track(struct smf *smf, struct reader bytes, uint16_t number,
                    struct smaf_document *document)
{
    struct smf_track_reader track = {
        .smf = smf, .document = document, .bytes = bytes, .number = number};

    if (smf->format == SMF_FORMAT_PATTERNS && smf->count > 0)
        start_pattern(&track);
    while (reader_left(&track.bytes) && !document_error(document, NULL))
        if (!read_event(&track))
            break;
    end_exclusive(&track);
    if (track.bytes.failed)
        document_warn_damage(document, "MIDI track %u breaks off at byte %zu", number + 1U,
                             reader_offset(&track.bytes));
    buffer_free(&track.exclusive);
}
