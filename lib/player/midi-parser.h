/* Cuts a stream of MIDI bytes, in any pieces, into whole messages. It never allocates. */
#pragma once

#include <smaf/base.h>
#include <smaf/echo.h>

#include "base/sysex.h"

/* In a stream of bytes. In a file the same byte starts a meta event. */
#define MIDI_SYSTEM_RESET 0xFF

struct midi_parser {
    uint8_t message[3]; /* its status byte stays, as the running status; 0 for none */
    size_t size;
    struct sysex sysex;
    bool exclusive_was_whole; /* the last one that was given out could be decoded */
    uint8_t exclusive[1 + LIMIT_SYSEX_BYTES + 1]; /* with room for F0 and F7 */
};

void midi_parser_init(struct midi_parser *parser);

/*
 * Gives out channel messages, exclusives from F0 to F7, and the system reset. Returns 0, or the
 * cause if an exclusive was lost.
 */
int midi_parser_read(struct midi_parser *parser, const uint8_t *bytes, size_t size,
                     smaf_midi_sink *sink, void *context, struct smaf_error *error);
