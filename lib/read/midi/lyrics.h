/* A MIDI file's lyrics, as timed characters in rows that fit a small screen. */
#pragma once

#include "base/buffer.h"
#include "read/midi/smf.h"

#define LYRICS_ROW_END '\n'

struct letter {
    uint32_t character;
    uint32_t time_ms; /* when it is sung, after the start */
};

/*
 * Fills an empty buffer with struct letter. Every row has from one to `columns` characters, of
 * which a wide one counts twice, and then a LYRICS_ROW_END. A NULL `encoding` is guessed.
 */
void lyrics_read(struct buffer *letters, const struct smf *smf, const char *encoding,
                 unsigned columns, uint32_t start_ms, uint32_t stop_ms);
