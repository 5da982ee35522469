#pragma once

#include "base/buffer.h"
#include "read/midi/smf.h"

/*
 * Appends a graphics track that wipes the lyrics as they are sung. False if there are none. Its
 * time 0 is the start point of the document, which was made from the same file.
 */
bool karaoke_write(struct buffer *out, const struct smf *smf, const struct smaf_document *document);
