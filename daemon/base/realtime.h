/* Real-time scheduling: by the process's own limits, else through RealtimeKit, else not at all. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "daemon/base/rtkit.h"

/* For the control thread. Zeros are a valid start. */
struct realtime {
    pid_t thread;
    int priority;        /* the one asked for */
    const char *granter; /* "rlimit", "rtkit", or NULL */
    bool warns;          /* when neither grants it */
    bool was_granted;
    uint64_t next_try_ns; /* RealtimeKit punishes those who ask too often */
    struct rtkit *rtkit;
};

/* Priority 0 is ordinary scheduling. Asking again for the same does nothing. */
void realtime_request(struct realtime *realtime, sd_event *loop, pid_t thread, int priority);

/* Asks again if the thread has lost what it was given. RealtimeKit takes it back on resume. */
void realtime_renew(struct realtime *realtime, sd_event *loop);

void realtime_close(struct realtime *realtime);
