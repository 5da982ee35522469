/* What systemd is told: readiness, a line of status, and that the audio thread is alive. */
#pragma once

#include "daemon/base/timer.h"

struct daemon;

struct service {
    struct timer watchdog;
    uint64_t watchdog_us; /* 0 if none is set */
    char status[320];
};

int service_init(struct daemon *daemon);
void service_close(struct daemon *daemon);

/* Does nothing outside systemd. */
void service_notify(const char *state);

/* Sends the status, if it has changed. */
void service_update_status(struct daemon *daemon);
