/* The rules for the tracks that a handset would choose. The reader's warnings go to `scratch`. */
#pragma once

#include "check/check.h"
#include "read/smaf/track.h"

#define MA2_SCORES 4
#define MA2_TRACKS (MA2_SCORES + 1) /* the scores and an audio track */
#define MA3_TRACK 5

/* The MA-1's one track, or those of the MA-2, which play together. */
void check_handy_tracks(struct smaf_check *check, struct smaf_document *scratch,
                        const struct chunk *chunks, size_t count);

/* The score of the MA-3 or a later chip. */
void check_mobile_track(struct smaf_check *check, struct smaf_document *scratch,
                        const struct chunk *chunk);
