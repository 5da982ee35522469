/* The first track of a MIDI file that is being written: its tags, marks, tempo and bars. */
#pragma once

#include "base/buffer.h"
#include "write/midi/channels.h"

#define TICKS_PER_BEAT 960

struct smf_track {
    struct buffer bytes;
    uint32_t tick;
};

struct conductor {
    const struct smaf_document *document;
    struct smf_track track;
    bool has_tempo, has_rehearsal_marks; /* in the document's master track */
    uint32_t next_mark_ms;               /* phrases' ends before it are written */

    uint32_t tempo_us, tempo_tick; /* the last tempo, and where it was set */
    uint64_t tempo_time;           /* that place exactly, in microseconds times TICKS_PER_BEAT */
    struct event time_signature;
    uint32_t bar_tick; /* where it was set, which is where a bar starts */
};

/* Writes the time from the track's last event. */
void smf_track_wait(struct smf_track *track, uint32_t tick);
void smf_track_meta(struct smf_track *track, uint32_t tick, uint8_t type, const void *data,
                    size_t size);

/* With `for_chip` it also says what the chip's own settings are. */
void conductor_begin(struct conductor *conductor, const struct smaf_document *document,
                     const struct midi_channels *map, bool for_chip);

/* Takes each event in turn, and returns its tick. Those before the start point are at 0. */
uint32_t conductor_follow(struct conductor *conductor, const struct event *event);

/* Returns the tick at which the sound ends. */
uint32_t conductor_end(struct conductor *conductor);
