#pragma once

#include "base/remarks.h"
#include "write/midi/export.h"

/* Fills an empty buffer with a MIDI file whose time 0 is the start point. Returns its notes. */
size_t smf_write(struct buffer *out, const struct smaf_document *document,
                 enum midi_flavour flavour, struct remarks *remarks);
