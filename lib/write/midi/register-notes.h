/* The MA-2's register writes, which some files use for bends or a whole tune, as notes and bends.
 */
#pragma once

#include <stddef.h>

#include "model/event.h"

#define REGISTER_CHANNELS 16
#define REGISTER_NOTE_EVENTS 3

/* Ready when zeroed. */
struct register_notes {
    struct register_channel {
        uint8_t fnum_low, key_register;
        bool held, bent;
        uint8_t key;     /* that is held */
        uint8_t written; /* the key of the last ordinary note, whose end ends whatever is held */
    } channels[REGISTER_CHANNELS];
};

/* Gives the events that stand for one, and their count. Most stand for themselves. */
size_t register_notes_translate(struct register_notes *notes, const struct event *event,
                                struct event events[REGISTER_NOTE_EVENTS]);

/* Forgets what is held. */
void register_notes_release(struct register_notes *notes);

/* The channel whose key a register write presses, or -1. */
int register_key_on_channel(const struct event *event);
