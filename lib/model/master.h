/*
 * The master track. Its events are laid out so:
 *
 *   EVENT_CHORD           number: a root; value: its type, 0-34 as in XF;
 *                         data: for a chord over a bass note, that root << 8 | its type, else 0
 *   EVENT_KEY_SIGNATURE   number: sharps, or flats below 0, as an int8_t; value: 1 for minor
 *   EVENT_TIME_SIGNATURE  number: the beats in a bar; value: the denominator itself, such as 4
 *   EVENT_TEMPO           data: the microseconds of a beat, above 0
 *   EVENT_BAR
 *   EVENT_REHEARSAL       number: an enum rehearsal_mark
 *
 * A root is `accidental:3 letter:3`. The accidental is 3 for natural, less for flats and more for
 * sharps; the letter is 1 for C to 7 for B.
 */
#pragma once

#include <stddef.h>

#include "model/event.h"

#define MASTER_NAME_BYTES 32

#define MASTER_MOST_BEATS 64

enum rehearsal_mark {
    REHEARSAL_INTRO,
    REHEARSAL_ENDING,
    REHEARSAL_FILL_IN,
    REHEARSAL_A, /* and so on to M */
};

/*
 * Writes one of those events as a musician would, in ASCII without spaces: "F#m7/B", "Ebm", "3/4",
 * "120.00" beats a minute, "intro" or "A". A bar, or any other event, gives "".
 */
void master_name(const struct event *event, char name[MASTER_NAME_BYTES]);
