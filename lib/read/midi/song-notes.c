/* MIDI's note-ons and note-offs to SMAF's notes, which carry their length. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "read/midi/song.h"

struct pairing {
    struct song *song;
    /* The notes of each key that wait for their end, as a queue. */
    struct {
        struct event *oldest, *newest;
    } open[MIDI_CHANNELS][MIDI_KEYS];
    struct event *next[]; /* in its queue, for each of the song's events */
};

static void open_note(struct pairing *pairing, struct event *note)
{
    if (pairing->open[note->channel][note->number].oldest)
        pairing->next[pairing->open[note->channel][note->number].newest - pairing->song->events] =
            note;
    else
        pairing->open[note->channel][note->number].oldest = note;
    pairing->open[note->channel][note->number].newest = note;
}

/* Ends the oldest note of a key, and says whether there was one. */
static bool close_note(struct pairing *pairing, unsigned channel, unsigned key, uint32_t time_ms)
{
    struct song *song = pairing->song;
    struct event *note = pairing->open[channel][key].oldest;

    if (!note)
        return false;
    pairing->open[channel][key].oldest = pairing->next[note - song->events];
    /* A gate of 0 would not sound, and drums often have no length. */
    note->gate_ms = MAX(time_ms - note->time_ms, song->options->tick_ms);
    song->document->stop_ms = MAX(song->document->stop_ms, note->time_ms + note->gate_ms);
    return true;
}

static void close_all(struct pairing *pairing, uint32_t time_ms)
{
    for (unsigned channel = 0; channel < MIDI_CHANNELS; channel++)
        for (unsigned key = 0; key < MIDI_KEYS; key++)
            while (close_note(pairing, channel, key, time_ms))
                continue;
}

static void give_gates(struct song *song)
{
    size_t size = sizeof(struct pairing) + song->count * sizeof(struct event *);
    struct pairing *pairing = document_reserve(song->document, size) == 0 ? calloc(1, size) : NULL;
    uint32_t end_ms = song->document->stop_ms;

    if (!pairing) {
        document_out_of_memory(song->document);
        return;
    }
    pairing->song = song;
    for (struct event *event = song->events; event < song->events + song->count; event++) {
        if (event->type == EVENT_NOTE_ON) {
            open_note(pairing, event);
        } else if (event->type == EVENT_NOTE_OFF) {
            while (close_note(pairing, event->channel, event->number, event->time_ms) &&
                   event->value != ENDS_OLDEST_NOTE)
                continue;
            event->type = EVENT_REMOVED;
        } else if (event->type == EVENT_RESET) {
            close_all(pairing, event->time_ms);
        }
    }
    close_all(pairing, end_ms);
    free(pairing);
}

/*
 * A handset does not take two notes of one key at once, so the earlier ends as the later starts.
 * Two that start together share a voice, and the shorter must not end it.
 */
static void separate_repeats(struct song *song)
{
    struct event *next[MIDI_CHANNELS][MIDI_KEYS] = {{0}};

    for (size_t i = song->count; i-- > 0;) {
        struct event *note = &song->events[i];
        if (note->type != EVENT_NOTE_ON)
            continue;
        const struct event *later = next[note->channel][note->number];
        if (later && later->time_ms == note->time_ms)
            note->gate_ms = later->gate_ms;
        else if (later)
            note->gate_ms = MIN(note->gate_ms, later->time_ms - note->time_ms);
        next[note->channel][note->number] = note;
    }
}

static void remove_unplayable(struct song *song)
{
    struct event *last[MIDI_CHANNELS] = {0};
    bool mono[MIDI_CHANNELS] = {0};

    for (struct event *event = song->events; event < song->events + song->count; event++) {
        if (event->type == EVENT_CONTROL && event->number >= CONTROL_MONO)
            mono[event->channel] = event->number == CONTROL_MONO && !song->from_smaf;
        if (event->type == EVENT_RESET && !song->options->for_handset)
            memset(mono, 0, sizeof(mono));
        if (event->type != EVENT_NOTE_ON)
            continue;
        if (event->number > HIGHEST_KEY) {
            song_drop(song, event, DROP_HIGH_NOTE);
            continue;
        }
        struct event *earlier = last[event->channel];
        if (mono[event->channel] && earlier && earlier->time_ms == event->time_ms)
            song_drop(song, earlier, DROP_MONO_NOTE);
        last[event->channel] = event;
    }
}

void song_pair_notes(struct song *song)
{
    give_gates(song);
    remove_unplayable(song);
    if (!song->from_smaf)
        separate_repeats(song);
}
