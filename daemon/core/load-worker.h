/* The part of a load that can block: reading the file, parsing it and making its player. */
#pragma once

#include "daemon/core/load.h"

/* The job's `run`. */
void load_run(struct job *job);

/* Frees the content, and whatever of the result no playback has taken. */
void load_clear(struct load *load);

/* Loads a tone on this thread. Returns 0, or -1 and why it would not play as it is set. */
int load_try_tone(struct config *config, const struct tone_config *tone, struct smaf_error *error);
