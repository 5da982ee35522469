/* What all sequences share: time, points, expansion and damage. The steps are each kind's own. */
#pragma once

#include "read/smaf/track.h"

struct sequence_reader {
    struct smaf_document *document;
    const struct track_parts *track;
    struct reader bytes;
    uint32_t time_ms;
    uint32_t sounds_until_ms;
    bool has_ended; /* at its end marker */
};

/* Reads one duration and its event, or the end marker. Nonsense fails the reader. */
typedef void sequence_step(struct sequence_reader *sequence, void *state);

/* Reads a score or audio track's sequence and points. Returns whether it has an end marker. */
bool sequence_read(struct smaf_document *document, const struct track_parts *track,
                   sequence_step *step, void *state);

/* The rest is for steps. Nothing is added once the reader has failed. */
void sequence_wait(struct sequence_reader *sequence, uint32_t ticks);
void sequence_add(struct sequence_reader *sequence, struct event event);
void sequence_add_control(struct sequence_reader *sequence, unsigned channel,
                          enum controller controller, unsigned value);

/* A note with no gate time does not sound. */
void sequence_add_note(struct sequence_reader *sequence, struct event note, uint32_t gate_ticks);

/*
 * Decodes an exclusive, from after its size to its F7, into memory of the document. Returns
 * whether it makes an event, and names what is damaged or not played.
 */
bool sequence_decode_exclusive(struct smaf_document *document, struct reader message,
                               struct event *event);
