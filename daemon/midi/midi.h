/* The ALSA sequencer client: a synthesiser to play live, and a port that files come out of. */
#pragma once

#include "daemon/core/core.h"

struct midi;

/* NULL when out of memory. A machine with no sequencer is no failure. */
struct midi *midi_new(struct core *core);

/* After core_join. NULL is allowed. */
void midi_free(struct midi *midi);

/* In its place when a thread is stuck: ends the notes that were sent to other ports. NULL too. */
void midi_abort(struct midi *midi);
