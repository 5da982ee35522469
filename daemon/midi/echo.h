/*
 * Sends the events of a playing file from the playback port, as they are heard. Two files would
 * fight over the channels, so the first that starts has the port until it ends.
 */
#pragma once

#include "daemon/core/playback.h"
#include "daemon/midi/outlet.h"
#include "write/midi/export.h"

/* Zeros and an initialised outlet are a valid start. */
struct echo {
    struct outlet outlet;
    bool has_listener;
    enum midi_flavour flavour;
    const struct playback *playback;
    struct midi_export *export;
};

void echo_heard(struct echo *echo, const struct playback *playback, const struct notice *notice);

/* Ends the notes of the file that has the port, and frees the port for the next. */
void echo_stop(struct echo *echo);
