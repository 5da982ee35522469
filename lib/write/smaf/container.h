/* A document as a SMAF file, laid out as Yamaha's authoring tools lay theirs out. */
#pragma once

#include "model/document.h"
#include "write/bytes.h"

/* What a file may have that a document does not hold. */
struct smaf_extras {
    bool compress;
    uint16_t guide_channels;       /* karaoke's, a bit each */
    const struct buffer *graphics; /* a whole graphics track chunk, or NULL */
};

/*
 * Fills an empty buffer. The document is an MA-3's with every time on a tick, or an MA-2's that has
 * only what recording_import gives it.
 */
void smaf_write(struct buffer *out, const struct smaf_document *document,
                const struct smaf_extras *extras);

/* The chunks that it is made of. There is no master track if there are no events for one. */
void score_write(struct buffer *out, const struct smaf_document *document, bool compress);
void master_write(struct buffer *out, const struct smaf_document *document);
void audio_track_write(struct buffer *out, const struct smaf_document *document);

/* An entry of a seek and phrase chunk: a tag and one or two offsets. */
void seek_entry_write(struct buffer *out, const char *tag, const uint32_t *offsets, size_t count);

/* A track header's code for a time base, which must be one of 1, 2, 4, 5, 10, 20, 40 and 50 ms. */
uint8_t time_base_code(uint32_t tick_ms);
