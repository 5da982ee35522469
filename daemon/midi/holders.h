/*
 * Which senders hold each key and damper pedal down. A key is released when its last holder lets
 * go, so that no sender cuts off another's note.
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "base/limits.h"
#include "model/event.h"

_Static_assert(LIMIT_MIDI_SENDERS <= 64, "a sender is a bit of a word");

/* A bit a sender. All zeros is a valid start. */
struct holders {
    uint64_t keys[MIDI_CHANNELS][MIDI_KEYS];
    uint64_t dampers[MIDI_CHANNELS];
};

/* Takes note of any event from a sender. False if the synthesiser must not get it. */
bool holders_pass(struct holders *holders, unsigned sender, const struct event *event);

/* Lets go of all that a sender holds, and gives out the events that this leads to. */
void holders_release(struct holders *holders, unsigned sender,
                     void (*send)(void *context, const struct event *event), void *context);
