/* What systemd is told: readiness, a line of status, and that the audio thread is alive. */
#pragma once

#include "daemon/core/core.h"

struct service {
    struct core *core;
    struct observer observer;
    struct timer watchdog;
    uint64_t watchdog_us; /* 0 if none is set */
    char status[320];
};

int service_init(struct service *service, struct core *core);

/* A zeroed one is allowed. */
void service_close(struct service *service);

/* Does nothing outside systemd. */
void service_notify(const char *state);
