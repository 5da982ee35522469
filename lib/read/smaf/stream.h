/* The waves of streams and audio tracks, decoded into a document. */
#pragma once

#include "base/reader.h"
#include "model/document.h"

enum stream_coding {
    CODING_SIGNED,
    CODING_OFFSET,
    CODING_ADPCM,
    CODING_MP3,
    CODING_TWINVQ,
    CODING_UNKNOWN,
};

struct stream_type {
    enum stream_coding coding;
    unsigned base_bit; /* 0-3 for 4, 8, 12 and 16 bits */
    unsigned channels;
    uint32_t rate_hz;
};

/* Adds the wave to the setup data. Returns it, or NULL once the document has been told why not. */
const struct wave *stream_add(struct smaf_document *document, unsigned number,
                              const struct stream_type *type, struct reader data);

/* For stream_add, and only where HAVE_MP3. NULL if the data holds no sound. */
struct wave *mp3_decode(struct smaf_document *document, struct reader data);
