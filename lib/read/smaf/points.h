/* A track's seek and phrase info: places in its sequence, and the order of its sub-sequences. */
#pragma once

#include "base/buffer.h"
#include "read/smaf/track.h"

#define POINT_UNSET UINT32_MAX
#define POINTS_SPANS 63 /* the whole, and a phrase for each digit and letter of either case */

/* A place in a sequence. It stands before the duration that its offset points at. */
struct seek_point {
    uint32_t offset;  /* or POINT_UNSET */
    uint32_t time_ms; /* POINT_UNSET until the sequence has been read that far */
};

struct seek_span {
    char letter; /* of a phrase's name */
    struct seek_point start, stop;
};

struct points {
    struct seek_span spans[POINTS_SPANS]; /* the first is from the start point to the stop point */
    size_t count;
    struct reader order; /* the letters of the sub-sequence list */
};

void points_read(struct smaf_document *document, const struct track_parts *track,
                 struct points *points);

/*
 * Writes out the sub-sequences in their order, which makes an ordinary sequence, and moves the
 * points to their places in that. Failures go to document_fail.
 */
void points_expand(struct smaf_document *document, struct points *points, struct reader sequence,
                   struct buffer *expanded);

/* Gives a time to the points at or before an offset. Returns the offset of the next one. */
uint32_t points_reach(struct points *points, size_t offset, uint32_t time_ms);

/* Gives `end_ms` to the points not reached, and passes all on to the document. */
void points_finish(struct smaf_document *document, struct points *points, uint32_t end_ms);
