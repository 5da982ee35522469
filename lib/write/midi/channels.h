/* Shares MIDI's 16 channels among a document's. */
#pragma once

#include "player/programs.h"

#define NO_CHANNEL 0xFF

struct midi_channels {
    uint8_t own[SCORE_CHANNELS];  /* the MIDI channel that each has to itself, or NO_CHANNEL */
    uint8_t host[SCORE_CHANNELS]; /* for one that was left out, whose it shares; or NO_CHANNEL */
    uint8_t spare;                /* one that is left over, or NO_CHANNEL */
};

/*
 * A channel keeps its number where it can. With `general_midi`, channel 10 is kept for drums, and
 * belongs to a drum channel only if there is no other. `programs` is rewound afterwards.
 */
void midi_channels_plan(struct midi_channels *map, const struct smaf_document *document,
                        struct programs *programs, bool general_midi);
