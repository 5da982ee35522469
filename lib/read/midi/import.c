#include "read/midi/import.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

#include "read/formats.h"
#include "read/midi/song.h"

uint32_t song_time_ms(const struct song *song, const struct smf_event *event)
{
    uint32_t tick_ms = song->options->tick_ms;
    return (uint32_t)((event->time_us + tick_ms * 500) / (tick_ms * 1000)) * tick_ms;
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

static void report_controllers(const struct song *song, struct remarks *remarks)
{
    char why[200] = "the MA-3 has no controller";
    size_t length = sizeof("the MA-3 has no controller") - 1, total = 0;

    for (unsigned number = 0; number < 128; number++) {
        if (song->dropped_controllers[number] && length < sizeof(why) - sizeof(", 127"))
            length += (size_t)sprintf(why + length, "%s %u", total ? "," : "", number);
        total += song->dropped_controllers[number];
    }
    remarks_dropped(remarks, total, "control change", why);
}

static void report(const struct song *song, struct remarks *remarks)
{
    static const struct {
        const char *thing, *why;
    } drops[DROPS] = {
        [DROP_HIGH_NOTE] = {"note", "the MA-3 has no keys above 114"},
        [DROP_STREAM_NOTE] = {"drum note", "keys 0-12 and 92-110 play streams, and there are none"},
        [DROP_MONO_NOTE] = {"note", "a channel in mono mode plays only the last at one instant"},
        [DROP_MODE_CHANGE] = {"mono or poly message", "the mode cannot change after a note"},
        [DROP_PARAMETER] = {"data entry message", "the only parameter is the pitch bend range"},
        [DROP_PRESSURE] = {"aftertouch message", "the MA-3 has no aftertouch"},
        [DROP_EXCLUSIVE] = {"exclusive message", "not for the MA-3, or damaged"},
        [DROP_RESET] = {"reset", "one cannot follow a note"},
        [DROP_LATE_VOICE] = {"voice or wave change", "a handset loads them once, at the start"},
        [DROP_MISPLACED_VOICE] = {"voice", "the MA-3 has only banks and drum sets 0-9"},
        [DROP_GUIDE_RANGE] = {"karaoke guide range", "there can be 16"},
    };
    const struct smaf_document *document = song->document;
    size_t unheard = 0;

    for (unsigned i = 0; i < DROPS; i++)
        remarks_dropped(remarks, song->dropped[i], drops[i].thing, drops[i].why);
    report_controllers(song, remarks);
    for (const struct event *event = song->events; event < song->events + song->count; event++)
        unheard += event->type == EVENT_NOTE_ON &&
                   (event->time_ms < document->start_ms || event->time_ms >= document->stop_ms);
    if (unheard)
        remarks_add(remarks, "notes outside the START and STOP cues are not played: %zu", unheard);
}

int midi_import(struct smaf_document *document, const struct smf *smf,
                const struct midi_import_options *options, struct midi_import_result *result)
{
    /* For each event, its copy here and a pointer while notes are paired. */
    size_t scratch_size =
        sizeof(struct song) + smf->count * (sizeof(struct event) + sizeof(void *));
    if (document_reserve(document, scratch_size) < 0)
        return document_error(document, NULL);
    struct song *song = calloc(1, sizeof(*song));
    struct event *events = calloc(smf->count, sizeof(*events));

    if (song && events) {
        song->document = document;
        song->options = options;
        song->result = result;
        song->events = events;
        document->duration_tick_ms = document->gate_tick_ms = options->tick_ms;
        document->stop_ms = song_time_ms(song, &smf->events[smf->count - 1]);
        song_read_messages(song, smf);
        song_filter_controllers(song);
        song_pair_notes(song);
        song_add_events(song);
        song_read_text(song, smf);
        song_read_marks(song, smf);
        if (result->remarks)
            report(song, result->remarks);
    } else {
        document_out_of_memory(document);
    }
    free(events);
    free(song);
    document->fm_voices = options->fm_voices ? options->fm_voices : result->fm_voices;
    document->needs_master_volume = !result->made_for_chip;
    return document_finish(document);
}

int smf_load(struct smaf_document *document, struct reader file, struct smaf_error *error)
{
    struct smf smf = {0};
    struct midi_import_result result = {0};

    if (smf_read(&smf, file, document) == 0)
        midi_import(document, &smf, &(struct midi_import_options){.tick_ms = 1}, &result);
    smf_free(&smf);
    return document_error(document, error);
}
