/* A MIDI file as an MA-3 document, to play or to write. */
#pragma once

#include <smaf/bank.h>

#include "base/remarks.h"
#include "read/midi/smf.h"

struct midi_import_options {
    uint32_t tick_ms;
    unsigned fm_voices;           /* 16, 32, or 0 for whichever suits the song */
    const struct smaf_bank *bank; /* voices to embed, or NULL; it must outlive the document */
    bool for_handset;             /* leave out what only a software player could follow */
};

struct midi_import_result {
    struct remarks *remarks; /* set by the caller; takes what was dropped */
    /* It sets the MA-3's own master volume, so its level is as its author meant. */
    bool made_for_chip;
    size_t notes;
    unsigned fm_voices;      /* that the file asks for, or 0 */
    uint16_t guide_channels; /* karaoke's, a bit each */
};

/*
 * Fills in and finishes a new document. Its voice mode and master volume may still be open for
 * player/load.c to choose. Failures go to the document.
 */
int midi_import(struct smaf_document *document, const struct smf *smf,
                const struct midi_import_options *options, struct midi_import_result *result);
