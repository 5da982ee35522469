/*
 * Which senders hold each key and pedal down. A key is released when its last holder lets go, so
 * that no sender cuts off another's note.
 */
#pragma once

#include <stdbool.h>

#include <alsa/asoundlib.h>

#include "base/limits.h"
#include "daemon/midi/message.h"

_Static_assert(LIMIT_MIDI_SENDERS <= 64, "a sender is a bit of a word");

/* The damper, portamento, sostenuto and soft pedals. */
#define PEDALS (MIDI_CTL_SOFT_PEDAL - MIDI_CTL_SUSTAIN + 1)

/* A bit a sender. All zeros is a valid start. */
struct holders {
    uint64_t keys[MIDI_CHANNELS][MIDI_KEYS];
    uint64_t pedals[MIDI_CHANNELS][PEDALS];
};

/* Takes note of any message from a sender. False if the synthesiser must not get it. */
bool holders_pass(struct holders *holders, unsigned sender, const struct live_message *message);

/* Lets go of all that a sender holds, and gives out the messages that this leads to. */
void holders_release(struct holders *holders, unsigned sender,
                     void (*send)(void *context, struct live_message message), void *context);
