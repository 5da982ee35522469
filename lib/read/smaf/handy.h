/* Handy Phone Standard: the sequences of MA-1 and MA-2 scores, audio tracks and Phrases. */
#pragma once

#include "read/smaf/sequence.h"

/* One track's reader. The two functions are what differs between kinds of track. */
struct handy {
    unsigned first_channel;
    int octave_shifts[HANDY_CHANNELS];

    /* `channel` is within the track, and `code` is the low six bits of the event. */
    void (*note)(struct sequence_reader *sequence, const struct handy *handy, unsigned channel,
                 unsigned code, uint32_t gate_ticks);
    void (*program)(struct sequence_reader *sequence, const struct handy *handy, unsigned channel,
                    uint8_t program);
    const void *context;
};

/* A sequence_step whose state is a struct handy. */
void handy_read_step(struct sequence_reader *sequence, void *state);

/* A score's `note` and `program`. */
void handy_add_note(struct sequence_reader *sequence, const struct handy *handy, unsigned channel,
                    unsigned code, uint32_t gate_ticks);
void handy_add_program(struct sequence_reader *sequence, const struct handy *handy,
                       unsigned channel, uint8_t program);

/* A duration or gate time of one or two bytes. */
uint32_t handy_read_ticks(struct reader *bytes);

/* Reads past four zeros, the end marker, if they come next. */
bool handy_read_end(struct reader *bytes);

/* Reads FF F0 and a size, and takes the message that follows. Anything else fails the reader. */
struct reader handy_take_exclusive(struct reader *bytes);
