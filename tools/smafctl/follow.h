/* Stays with a playback, from its `play` request to its end. */
#pragma once

#include <stdbool.h>

struct follow_options {
    bool detach; /* only until the reply */
    bool quiet;  /* no progress line and no warnings */
};

/*
 * Returns the exit status. SIGINT, SIGTERM or SIGHUP stops the sound, and then ends the program as
 * it would have. `stopped` is set if something other than its own end or timeout ended it.
 */
int follow_playback(const char *name, struct follow_options options, bool *stopped);
