/* The sequencer's events of fixed size, as the synthesiser's. */
#pragma once

#include <alsa/asoundlib.h>

#include "model/event.h"

/* A parameter is two controllers for its number and two for its value. */
#define TRANSLATE_MAX_EVENTS 4

/* Returns how many events were written: none for one that is out of range or means nothing here. */
size_t translate_event(const snd_seq_event_t *from, struct event events[TRANSLATE_MAX_EVENTS]);
