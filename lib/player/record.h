/*
 * The shortest list of MIDI messages that puts a receiver's channels in their present state: the
 * last program, bend and value of each controller and parameter, and the exclusives that set a mode
 * or a level. Notes, patches and waves are left out. All of it is real-time safe.
 */
#pragma once

#include <smaf/echo.h>

#include "read/midi/message.h"

/* Every controller of every channel, and then some. When it is full the oldest entry gives way. */
#define RECORD_ENTRIES 2560
#define RECORD_ENTRY_BYTES 15

/* A message, after those that select its bank or its parameter. */
struct record_entry {
    uint64_t key; /* a later entry replaces an earlier one with the same */
    uint8_t size;
    uint8_t bytes[RECORD_ENTRY_BYTES];
};

/* The parameter that data entry sets on a channel. */
struct record_selection {
    uint8_t msb_controller; /* of an RPN or an NRPN; 0 for none */
    uint8_t msb, lsb;
};

struct record {
    struct record_selection selections[MIDI_CHANNELS];
    size_t count;
    struct record_entry entries[RECORD_ENTRIES];
};

void record_clear(struct record *record);

/* Takes one whole message; an exclusive runs from F0 to F7. False if it is of a kind left out. */
bool record_add(struct record *record, const uint8_t *message, size_t size);

/* Gives out the messages one at a time, in the order in which they came. */
void record_replay(const struct record *record, smaf_midi_sink *sink, void *context);
