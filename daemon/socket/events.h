/* Tells clients what happens to playbacks. These are an observer's functions, for a server. */
#pragma once

#include "daemon/core/playback.h"

void events_heard(void *server, const struct playback *playback, const struct notice *notice);
void events_device_changed(void *server, const struct playback *playback, const char *cause);
