/*
 * Sends the events of a playing file from the playback port, as they are heard. Two files would
 * fight over the channels, so the first that starts has the port until it ends.
 */
#pragma once

#include <smaf/echo.h>

#include "daemon/core/playback.h"
#include "daemon/midi/outlet.h"
#include "daemon/midi/port.h"

/* Zeros and an initialised outlet are a valid start. */
struct echo {
    struct outlet outlet;
    struct listeners listeners;
    unsigned flags; /* for smaf_echo_new */
    const struct playback *playback;
    struct smaf_echo *writer;
};

void echo_heard(struct echo *echo, const struct playback *playback, const struct notice *notice);

/*
 * After the port's connections may have changed. A listener that has joined in mid-song gets the
 * programs and controllers in force. `playbacks` is the core's list.
 */
void echo_update_listeners(struct echo *echo, const struct playback *playbacks);

/* Ends the notes of the file that has the port, and frees the port for the next. */
void echo_stop(struct echo *echo);
