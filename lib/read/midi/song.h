/*
 * A MIDI file on its way to an MA-3 document. Each pass below applies one group of the rules of
 * Yamaha's authoring guideline; midi-import.c runs them in order.
 */
#pragma once

#include "read/midi/import.h"
#include "read/midi/message.h"

#define USER_BANKS 10 /* melodic bank LSBs, and drum programs */

/* The type of an event that a pass has taken out. */
#define EVENT_REMOVED 0xFF

enum drop {
    DROP_HIGH_NOTE,
    DROP_STREAM_NOTE,
    DROP_MONO_NOTE,
    DROP_MODE_CHANGE,
    DROP_PARAMETER,
    DROP_PRESSURE,
    DROP_EXCLUSIVE,
    DROP_RESET,
    DROP_LATE_VOICE,
    DROP_MISPLACED_VOICE,
    DROP_GUIDE_RANGE,
    DROPS,
};

struct song {
    struct smaf_document *document;
    const struct midi_import_options *options;
    struct midi_import_result *result;

    struct event *events; /* by time; at most one for each of the file's */
    size_t count;
    bool from_smaf; /* so the chip has played its notes and modes just as they are */

    /* [0][LSB][program] is melodic, [1][program][key] a drum. */
    const struct patch *voices[2][USER_BANKS][128];
    const struct wave *waves[WAVE_NUMBERS];

    size_t dropped[DROPS];
    size_t dropped_controllers[128];
};

/* An event's time, on the nearest tick. */
uint32_t song_time_ms(const struct song *song, const struct smf_event *event);

void song_drop(struct song *song, struct event *event, enum drop reason);

/* The entry of `voices` for an address, or NULL if the MA-3 has no such place. */
const struct patch **song_voice(struct song *song, struct patch_address address);

/* Fills `events`, `voices` and `waves`, and sets the master volume that the song starts with. */
void song_read_messages(struct song *song, const struct smf *smf);

/* Leaves only the controllers that the chip has, as it takes them. */
void song_filter_controllers(struct song *song);

/* Gives each note its gate, and removes the note-offs. Moves the stop point past the last. */
void song_pair_notes(struct song *song);

/* Maps the banks, embeds the voices that are used, and hands everything to the document. */
void song_add_events(struct song *song);

/* Tags. */
void song_read_text(struct song *song, const struct smf *smf);

/* Cue points, phrases, channel status and the master track. */
void song_read_marks(struct song *song, const struct smf *smf);
