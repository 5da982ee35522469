/* Tells clients what happens. These are an observer's functions, for a server. */
#pragma once

#include "daemon/core/observer.h"
#include "daemon/core/playback.h"

void events_heard(void *server, const struct playback *playback, const struct notice *notice);
void events_device_changed(void *server, const struct playback *playback, const char *cause);
void events_pulsed(void *context, const struct pulse *pulse);
void events_changed(void *context);
