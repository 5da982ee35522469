/* A MIDI file's channel messages and exclusives, as events. */
#include "read/exclusive.h"
#include "read/midi/song.h"
#include "read/midi/xf.h"

struct reading {
    struct song *song;
    bool after_note;
    uint8_t first_volume[2]; /* by enum master_volume: the last before any note */
};

/* A voice or wave goes to the setup data, unless it replaces one that may have been heard. */
static void take_sound(struct reading *reading, struct event *event)
{
    struct song *song = reading->song;
    const struct patch **voice = NULL;

    if (event->type == EVENT_PATCH && !(voice = song_voice(song, event->patch->address))) {
        song_drop(song, event, DROP_MISPLACED_VOICE);
        return;
    }
    bool replaces = voice ? *voice != NULL : song->waves[event->number] != NULL;
    if (replaces && reading->after_note) {
        if (song->options->for_handset)
            song_drop(song, event, DROP_LATE_VOICE);
        return;
    }
    if (voice)
        *voice = event->patch;
    else
        song->waves[event->number] = event->wave;
    event->type = EVENT_REMOVED;
}

static void read_exclusive(struct reading *reading, const struct smf_event *from,
                           struct event *event)
{
    struct song *song = reading->song;
    struct exclusive_allocator allocator = exclusive_allocator_of(song->document);

    if (exclusive_read(from->data, from->size, &allocator, event, NULL) != 1) {
        song_drop(song, event, DROP_EXCLUSIVE);
        return;
    }
    switch (event->type) {
    case EVENT_PATCH:
    case EVENT_WAVE:
        take_sound(reading, event);
        break;
    case EVENT_MASTER_VOLUME:
        song->result->made_for_chip |= event->number == MASTER_VOLUME_CHIP;
        if (!reading->after_note) {
            reading->first_volume[event->number] = event->value;
            event->type = EVENT_REMOVED;
        }
        break;
    case EVENT_RESET: /* the document begins with its own */
        song->dropped[DROP_RESET] += reading->after_note;
        event->type = EVENT_REMOVED;
        break;
    case EVENT_STREAM_RESERVE: /* it would take voice memory for streams that are not there */
        event->type = EVENT_REMOVED;
        break;
    case EVENT_STREAM_PAIR:
    case EVENT_STREAM_UNPAIR:
    case EVENT_STREAM_PAN:
    case EVENT_USER:
        break;
    default:
        song_drop(song, event, DROP_EXCLUSIVE);
    }
}

/* SMAF has only the chip's master volume. The universal one stands for it where it is not used. */
static void merge_master_volumes(const struct reading *reading)
{
    struct song *song = reading->song;
    uint8_t kind = song->result->made_for_chip ? MASTER_VOLUME_CHIP : MASTER_VOLUME_UNIVERSAL;

    document_add_event(song->document, &(struct event){.type = EVENT_MASTER_VOLUME,
                                                       .number = MASTER_VOLUME_CHIP,
                                                       .value = reading->first_volume[kind]});
    for (struct event *event = song->events; event < song->events + song->count; event++) {
        if (event->type != EVENT_MASTER_VOLUME)
            continue;
        if (event->number == kind)
            event->number = MASTER_VOLUME_CHIP;
        else
            song_drop(song, event, DROP_EXCLUSIVE);
    }
}

static void read_origin(struct song *song, const struct smf_event *from)
{
    struct reader data = reader_of(from->data, from->size);

    if (!smf_is_meta(from, META_SEQUENCER) || !reader_match(&data, LITERAL(OWN_FROM_SMAF)))
        return;
    uint8_t voices = reader_u8(&data);
    song->from_smaf = true;
    song->result->fm_voices = voices == 16 || voices == 32 ? voices : 0;
}

void song_read_messages(struct song *song, const struct smf *smf)
{
    struct reading reading = {.song = song, .first_volume = {DEFAULT_VOLUME, DEFAULT_VOLUME}};

    for (const struct smf_event *from = smf->events; from < smf->events + smf->count; from++) {
        if (from->status == MIDI_META) {
            read_origin(song, from);
            continue;
        }
        struct event *event = &song->events[song->count++];
        if (from->status == MIDI_EXCLUSIVE)
            read_exclusive(&reading, from, event);
        else if (!message_read(from->status, from->first, from->second, event))
            song_drop(song, event, DROP_PRESSURE);
        event->time_ms = song_time_ms(song, from);
        reading.after_note |= event->type == EVENT_NOTE_ON;
    }
    merge_master_volumes(&reading);
}
