#include "read/midi/import.h"

#include <errno.h>
#include <stdlib.h>

#include "base/limits.h"
#include "read/formats.h"
#include "read/midi/song.h"

uint32_t song_time_ms(const struct song *song, const struct smf_event *event)
{
    uint32_t tick_ms = song->options->tick_ms;
    return (uint32_t)((event->time_us + tick_ms * 500) / (tick_ms * 1000)) * tick_ms;
}

void song_append(struct song *song, struct event event)
{
    if (song->count == LIMIT_EVENTS) {
        document_too_many(song->document, LIMIT_EVENTS, "events");
        return;
    }
    struct event *events = document_grow_array(song->document, song->events, &song->capacity,
                                               song->count + 1, sizeof(*events));
    if (!events)
        return;
    event.time_ms = song->now_ms;
    song->events = events;
    events[song->count++] = event;
}

void song_drop(struct song *song, struct event *event, enum drop reason)
{
    event->type = EVENT_REMOVED;
    song->dropped[reason]++;
}

const struct patch **song_voice(struct song *song, struct patch_address address)
{
    if (address.program > 127 || address.note > 127)
        return NULL;
    if (address.bank_msb == BANK_MELODIC && address.bank_lsb < USER_BANKS)
        return &song->voices[0][address.bank_lsb][address.program];
    if (address.bank_msb == BANK_DRUMS && address.program < USER_BANKS)
        return &song->voices[1][address.program][address.note];
    return NULL;
}

int midi_import(struct smaf_document *document, const struct smf *smf,
                const struct midi_import_options *options, struct midi_import_result *result)
{
    /* With a byte for each event, to mark the early note-offs. */
    if (document_reserve(document, sizeof(struct song) + smf->count) < 0)
        return document_error(document, NULL);
    struct song *song = calloc(1, sizeof(*song));

    /* The events are never NULL, so that passes can count from them. */
    if (song && (song->events = array_reserve(NULL, &song->capacity, 1, sizeof(struct event)))) {
        song->document = document;
        song->options = options;
        song->result = result;
        document->duration_tick_ms = document->gate_tick_ms = options->tick_ms;
        document->stop_ms = song_time_ms(song, &smf->events[smf->count - 1]);
        song_read_messages(song, smf);
        /* A ringtone that travels as MIDI ends as it did. */
        document->rings_out = !options->for_handset && !song->from_smaf;
        song_pair_notes(song);
        song_add_events(song);
        song_read_text(song, smf);
        song_read_marks(song, smf);
        song_report(song, result->remarks);
        free(song->events);
    } else {
        document_out_of_memory(document);
    }
    free(song);
    document->fm_voices = options->fm_voices ? options->fm_voices : result->fm_voices;
    document->needs_master_volume = !result->made_for_chip;
    return document_finish(document);
}

int smf_load(struct smaf_document *document, struct reader file, struct smaf_error *error)
{
    struct smf smf = {0};
    struct remarks remarks = {0};
    struct midi_import_result result = {.remarks = &remarks};
    const char *line;

    if (smf_read(&smf, file, document) == 0)
        midi_import(document, &smf, &(struct midi_import_options){.tick_ms = 1}, &result);
    for (size_t i = 0; (line = remarks_get(&remarks, i)); i++)
        document_warn_of(document, WARNING_HARMLESS, "%s", line);
    if (remarks.lines.failed)
        document_out_of_memory(document);
    remarks_free(&remarks);
    smf_free(&smf);
    return document_error(document, error);
}
