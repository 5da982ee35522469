/*
 * A MIDI file on its way to an MA-3 document. Each pass below applies one group of the rules of
 * Yamaha's authoring guideline; import.c runs them in order.
 */
#pragma once

#include "read/midi/gm.h"
#include "read/midi/import.h"
#include "read/midi/message.h"

#define USER_BANKS 10 /* melodic bank LSBs, and drum programs */

/* Where the guideline sends the banks and drum sets that the MA-3 does not have. */
#define FALLBACK_BANK 1
#define FALLBACK_DRUM_SET 2

/* The type of an event that a pass has taken out. */
#define EVENT_REMOVED 0xFF

/* The value of an EVENT_NOTE_OFF that leaves its key's later notes sounding. */
#define ENDS_OLDEST_NOTE 1

enum drop {
    DROP_HIGH_NOTE,
    DROP_STREAM_NOTE,
    DROP_NO_DRUM,
    DROP_MONO_NOTE,
    DROP_VIBRATION,
    DROP_MODE_CHANGE,
    DROP_WIDE_BEND,
    DROP_PRESSURE,
    DROP_EXCLUSIVE,
    DROP_LATE_VOICE,
    DROP_MISPLACED_VOICE,
    DROP_FILTER,
    DROP_KEY_STEP,
    DROP_GUIDE_RANGE,
    DROP_LOOP,
    DROP_EMPTY_LOOP,
    DROPS,
};

struct song_channel {
    bool has_notes;
    bool has_sound;  /* a note that is not the vibrator's */
    bool is_touched; /* by any message since the last reset */
    bool mono;
    uint8_t volume, expression, pan, range;
    uint16_t bend;
    int32_t tuning;        /* that is baked into the bend */
    uint8_t written_range; /* which baking may have changed */
};

struct song {
    struct smaf_document *document;
    const struct midi_import_options *options;
    struct midi_import_result *result;

    struct gm gm;
    struct song_channel channels[MIDI_CHANNELS];
    uint32_t now_ms;      /* of the message that is being read */
    struct event *events; /* by time */
    size_t count, capacity;
    size_t sounding_notes; /* that have a patch */
    bool has_level;        /* some note's channel is turned up */
    bool from_smaf;        /* so the chip has played its notes and modes just as they are */

    /* [0][LSB][program] is melodic, [1][program][key] a drum. */
    const struct patch *voices[2][USER_BANKS][128];
    const struct wave *waves[WAVE_NUMBERS];

    size_t dropped[DROPS];
    size_t dropped_controllers[128];
};

/* An event's time, on the nearest tick. */
uint32_t song_time_ms(const struct song *song, const struct smf_event *event);

/* Adds an event at `now_ms`. Failures go to the document. */
void song_append(struct song *song, struct event event);

void song_drop(struct song *song, struct event *event, enum drop reason);

/* The entry of `voices` for an address, or NULL if the MA-3 has no such place. */
const struct patch **song_voice(struct song *song, struct patch_address address);

/* The file's own voice at an address that the MA-3 has, else the bank's, else NULL. */
const struct patch *song_find_voice(struct song *song, struct patch_address address);

/* Fills `events`, `voices` and `waves`, and sets the master volume that the song starts with. */
void song_read_messages(struct song *song, const struct smf *smf);

/*
 * For each of the file's events, whether it is the note-off of a note whose key has been struck
 * again and will have another. NULL when out of memory; else free it.
 */
uint8_t *song_find_early_offs(const struct song *song, const struct smf *smf);

/* These two append what the chip, or for conversion a handset, can take of their message. */
void song_take_channel_event(struct song *song, struct event event);
void song_reset_channels(struct song *song);

/* Gives each note its gate, and removes the note-offs. Moves the stop point past the last. */
void song_pair_notes(struct song *song);

/* Maps the banks, embeds the voices that are used, and hands everything to the document. */
void song_add_events(struct song *song);

/* Tags. */
void song_read_text(struct song *song, const struct smf *smf);

/* Cue points, the loop, phrases, channel status and the master track. */
void song_read_marks(struct song *song, const struct smf *smf);

/* Adds a line for each kind of thing that was dropped or replaced. */
void song_report(const struct song *song, struct remarks *remarks);
