/* The daemon's profile, followed over one lasting connection. */
#pragma once

#include <stdbool.h>

#include "tools/smafd-feedback/link.h"

/* As the D-Bus interface means them: each allows what the one before it does, and more. */
enum feedback_level {
    LEVEL_SILENT, /* the light */
    LEVEL_QUIET,  /* and vibration */
    LEVEL_FULL,   /* and sound */
};

bool level_parse(const char *name, enum feedback_level *level);
const char *level_name(enum feedback_level level);

struct profile_watch {
    sd_event *loop;
    const char *socket;
    void (*on_change)(void *context);
    void *context;

    enum feedback_level level; /* the last that was heard of */
    struct daemon_link link;
    sd_event_source *retry;
    uint64_t retry_ms;
};

/* Connects if it is not connected. After a failure it tries again by itself, less and less often.
 */
void profile_watch_connect(struct profile_watch *watch);

/* Asks the daemon to change its profile, and waits for the answer. */
int profile_watch_set(struct profile_watch *watch, enum feedback_level level,
                      struct smaf_error *error);

void profile_watch_close(struct profile_watch *watch);
