/*
 * Tells which note a note-off is for, when a key is struck again before it is lifted. In "on, on,
 * off, off" the first note-off is the earlier note's, and must not end the later one. In "on, on,
 * off" it ends both. Only a file can be read ahead to tell the two apart.
 */
#include <stdlib.h>
#include <string.h>

#include "read/midi/song.h"

/* What follows a note-off on its key. */
enum sequel {
    SEQUEL_NO_SPARE_OFF, /* each later note-off has a later note-on of its own */
    SEQUEL_OFF,
    SEQUEL_ON,
};

struct key_history {
    uint32_t count; /* backwards: the spare note-offs. Forwards: the open notes */
    bool next_is_off;
    uint64_t on_us, earlier_on_us;
    size_t doubt; /* 1 + the index of a note-off that the next note-on decides, or 0 */
};

struct overlaps {
    struct key_history keys[MIDI_CHANNELS][MIDI_KEYS];
    const struct smf *smf;
    uint8_t *marks;
};

/* The history of a note's key. NULL for any other event, after forgetting the keys that it ends. */
static struct key_history *follow(struct overlaps *overlaps, const struct smf_event *from,
                                  bool *is_on)
{
    struct event event;

    if (from->status >= MIDI_EXCLUSIVE ||
        !message_read(from->status, from->first, from->second, &event))
        return NULL;
    *is_on = event.type == EVENT_NOTE_ON;
    if (*is_on || event.type == EVENT_NOTE_OFF)
        return &overlaps->keys[event.channel][event.number];
    if (event.type == EVENT_CONTROL &&
        (event.number == CONTROL_SOUND_OFF || event.number >= CONTROL_NOTES_OFF))
        for (unsigned key = 0; key < MIDI_KEYS; key++)
            overlaps->keys[event.channel][key].count = 0;
    return NULL;
}

static void find_sequels(struct overlaps *overlaps)
{
    for (size_t i = overlaps->smf->count; i-- > 0;) {
        bool is_on;
        struct key_history *key = follow(overlaps, &overlaps->smf->events[i], &is_on);
        if (!key)
            continue;
        if (!is_on && key->count > 0)
            overlaps->marks[i] = key->next_is_off ? SEQUEL_OFF : SEQUEL_ON;
        key->count = is_on ? key->count - (key->count > 0) : key->count + 1;
        key->next_is_off = !is_on;
    }
}

/*
 * A row of overlapping notes looks like a note-off that is missing early in a song and one too many
 * later. It is taken for a row if the overlap is slight, or if the next note comes soon.
 */
static bool is_row(const struct key_history *key, uint64_t off_us, uint64_t next_on_us)
{
    uint64_t earlier_length_us = off_us - key->earlier_on_us;

    return 4 * (off_us - key->on_us) <= earlier_length_us ||
           next_on_us - key->on_us <= 2 * earlier_length_us;
}

static void open_note(struct overlaps *overlaps, struct key_history *key, uint64_t time_us)
{
    if (key->doubt && !is_row(key, overlaps->smf->events[key->doubt - 1].time_us, time_us)) {
        overlaps->marks[key->doubt - 1] = false;
        key->count = 0;
    }
    key->doubt = 0;
    key->count++;
    key->earlier_on_us = key->on_us;
    key->on_us = time_us;
}

/* Replaces each sequel with whether its note-off is early. */
static void mark_early_offs(struct overlaps *overlaps, bool is_balanced)
{
    for (size_t i = 0; i < overlaps->smf->count; i++) {
        const struct smf_event *event = &overlaps->smf->events[i];
        bool is_on;
        struct key_history *key = follow(overlaps, event, &is_on);
        if (key && is_on) {
            open_note(overlaps, key, event->time_us);
        } else if (key) {
            bool is_early = key->count > 1 && overlaps->marks[i] != SEQUEL_NO_SPARE_OFF;
            key->doubt = is_early && overlaps->marks[i] == SEQUEL_ON && !is_balanced ? i + 1 : 0;
            key->count = is_early ? key->count - 1 : 0;
            overlaps->marks[i] = is_early;
        }
    }
}

uint8_t *song_find_early_offs(const struct song *song, const struct smf *smf)
{
    struct overlaps *overlaps = calloc(1, sizeof(*overlaps));
    uint8_t *marks = overlaps ? calloc(smf->count, 1) : NULL;

    if (marks) {
        overlaps->smf = smf;
        overlaps->marks = marks;
        find_sequels(overlaps);
        memset(overlaps->keys, 0, sizeof(overlaps->keys));
        mark_early_offs(overlaps, song->from_smaf);
    }
    free(overlaps);
    return marks;
}
