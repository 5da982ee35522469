#pragma once

#include "base/buffer.h"
#include "format/smf.h"

/* Appends a graphics track that wipes the lyrics as they are sung. False if there are none. */
bool karaoke_write(struct buffer *out, const struct smf *smf);
