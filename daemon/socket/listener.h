/* The listening socket: systemd's, or one that the daemon makes and guards itself. */
#pragma once

#include <stdbool.h>
#include <sys/un.h>

#include "daemon/base/timer.h"

struct daemon;

struct listener {
    struct daemon *daemon;
    struct sockaddr_un address;
    int fd;
    int lock_fd;  /* holds the path against a second daemon; -1 with systemd's socket */
    int spare_fd; /* given up to tell a client that there are no descriptors left */
    bool bound;
    bool starved; /* the last accept failed, and the log has said so */
    sd_event_source *source;
    struct timer pause;
};

/* A NULL path means the default. A failure is logged. Call listener_close whatever the result. */
int listener_open(struct listener *listener, struct daemon *daemon, const char *path);

/* Gives the daemon's own socket the mode and group of the settings. */
int listener_set_access(struct listener *listener);

/* A zeroed or closed listener is allowed. */
void listener_close(struct listener *listener);
