/*
 * Sends the events of a playing file from the playback port, as they are heard. Two files would
 * fight over the channels, so the first that starts has the port until it ends.
 */
#pragma once

#include <smaf/echo.h>

#include "daemon/core/playback.h"
#include "daemon/midi/outlet.h"

/* Zeros and an initialised outlet are a valid start. */
struct echo {
    struct outlet outlet;
    bool has_listener;
    unsigned flags; /* for smaf_echo_new */
    const struct playback *playback;
    struct smaf_echo *writer;
};

void echo_heard(struct echo *echo, const struct playback *playback, const struct notice *notice);

/* Ends the notes of the file that has the port, and frees the port for the next. */
void echo_stop(struct echo *echo);
