/* The sequencer's events of fixed size, as MIDI messages. */
#pragma once

#include <alsa/asoundlib.h>

#include "daemon/midi/message.h"

/* A parameter is two controllers for its number and two for its value. */
#define TRANSLATE_MAX_MESSAGES 4

/*
 * Returns how many messages were written: none for an event that is out of range or means nothing
 * here. A note-on of velocity 0 becomes a note-off.
 */
size_t translate_event(const snd_seq_event_t *from,
                       struct live_message messages[TRANSLATE_MAX_MESSAGES]);
