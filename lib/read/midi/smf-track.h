/* One track of a MIDI file: its bytes to events. */
#pragma once

#include "read/midi/smf.h"

/*
 * Adds a track's events to `smf`, with their ticks but not yet their times. In format 2 they come
 * after those that are there. Warnings and failures go to the document.
 */
void smf_read_track(struct smf *smf, struct reader bytes, uint16_t number,
                    struct smaf_document *document);
