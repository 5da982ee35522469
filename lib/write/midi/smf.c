#include "write/midi/smf.h"

#include "read/midi/smf.h"
#include "read/midi/xf.h"
#include "write/message.h"
#include "write/midi/conductor.h"

struct writing {
    struct conductor conductor; /* exclusives go in its track */
    struct smf_track channels[MIDI_CHANNELS];
    uint32_t tick;
    bool one_track;
    size_t notes;
};

static void take_message(void *context, const uint8_t *message, size_t size)
{
    struct writing *writing = context;
    struct smf_track *track = writing->one_track || message[0] == MIDI_EXCLUSIVE
                                  ? &writing->conductor.track
                                  : &writing->channels[message[0] % MIDI_CHANNELS];

    writing->notes += (message[0] & 0xF0) == MIDI_NOTE_ON;
    smf_track_wait(track, writing->tick);
    message_store(&track->bytes, message, size);
}

/* What comes before the start point counts only if it sets something. */
static bool is_heard(const struct smaf_document *document, const struct event *event)
{
    if (event_ends_note(event))
        return event->time_ms - event->gate_ms >= document->start_ms;
    return event->time_ms >= document->start_ms ||
           (!event_starts_note(event) && event->type != EVENT_USER);
}

static void write_events(struct writing *writing, const struct smaf_document *document,
                         struct midi_export *export)
{
    for (size_t i = 0; i < document->event_count; i++) {
        const struct event *event = &document->events[i];
        if (event->time_ms >= document->stop_ms + document->ring_out_ms)
            break;
        if (!is_heard(document, event))
            continue;
        writing->tick = conductor_follow(&writing->conductor, event);
        midi_export_event(export, event);
    }
    writing->tick = conductor_end(&writing->conductor);
    midi_export_silence(export);
    /* Sequencers forget where a track ended, and a ringtone's length is its rhythm in a loop. */
    smf_track_meta(&writing->conductor.track, writing->tick, META_CUE, LITERAL(CUE_STOP));
}

static void write_track(struct buffer *out, struct smf_track *track, uint32_t end_tick)
{
    size_t chunk = buffer_begin_chunk(out, "MTrk");

    smf_track_meta(track, end_tick, META_END_OF_TRACK, NULL, 0);
    buffer_take(out, &track->bytes);
    buffer_end_chunk(out, chunk);
}

static void write_file(struct buffer *out, struct writing *writing)
{
    size_t header = buffer_begin_chunk(out, "MThd");
    unsigned tracks = 1;

    for (unsigned i = 0; i < MIDI_CHANNELS; i++) {
        tracks += writing->channels[i].bytes.size > 0;
        out->failed |= writing->channels[i].bytes.failed;
    }
    buffer_u16(out, writing->one_track ? 0 : 1); /* the format */
    buffer_u16(out, tracks);
    buffer_u16(out, TICKS_PER_BEAT);
    buffer_end_chunk(out, header);
    write_track(out, &writing->conductor.track, writing->tick);
    for (unsigned i = 0; i < MIDI_CHANNELS; i++)
        if (writing->channels[i].bytes.size > 0)
            write_track(out, &writing->channels[i], writing->tick);
}

static void report(struct remarks *remarks, const struct smaf_document *document,
                   enum midi_flavour flavour, const struct midi_losses *losses)
{
    size_t voices = 0, user_events = 0, tunings = 0;

    for (size_t i = 0; flavour == MIDI_FLAVOUR_GM && i < document->event_count; i++) {
        voices += document->events[i].type == EVENT_PATCH;
        user_events += document->events[i].type == EVENT_USER;
    }
    for (size_t i = 0; i < document->event_count; i++)
        tunings += document->events[i].type == EVENT_TUNING;
    remarks_dropped(remarks, tunings, "fine tuning", "only SMAF's own events are written");
    remarks_dropped(remarks, voices, "voice", "General MIDI programs stand in");
    remarks_dropped(remarks, user_events, "user event", "General MIDI has none");
    remarks_dropped(remarks, losses->stream_notes, "stream note",
                    flavour == MIDI_FLAVOUR_GM
                        ? "General MIDI carries no recorded sound"
                        : "only a mono stream of up to 65535 samples can be a voice, on a spare "
                          "channel");
    if (losses->notes_without_channel)
        remarks_add(
            remarks,
            "MIDI has too few channels, so some notes share another part's pan and bend: %zu",
            losses->notes_without_channel);
}

size_t smf_write(struct buffer *out, const struct smaf_document *document,
                 enum midi_flavour flavour, struct remarks *remarks)
{
    /* The order of notes across channels decides which of them the chip cuts. */
    struct writing writing = {.one_track = flavour == MIDI_FLAVOUR_VOICES};
    struct midi_export *export = midi_export_new(document, flavour, take_message, &writing);

    if (!export) {
        out->failed = true;
        return 0;
    }
    conductor_begin(&writing.conductor, document, midi_export_channels(export),
                    flavour == MIDI_FLAVOUR_VOICES);
    write_events(&writing, document, export);
    write_file(out, &writing);
    report(remarks, document, flavour, midi_export_losses(export));
    out->failed |= midi_export_losses(export)->out_of_memory;
    midi_export_free(export);
    return writing.notes;
}
