/* The listening socket: systemd's, or one that the daemon makes and guards itself. */
#pragma once

#include <stdbool.h>
#include <sys/un.h>

#include "daemon/base/timer.h"
#include "daemon/config/config.h"

struct listener {
    void (*on_client)(void *context, int fd); /* takes the descriptor */
    void *context;
    struct sockaddr_un address;
    int fd;
    int lock_fd;  /* holds the path against a second daemon; -1 with systemd's socket */
    int spare_fd; /* given up to tell a client that there are no descriptors left */
    bool bound;
    bool starved; /* the last accept failed, and the log has said so */
    sd_event_source *source;
    struct timer pause;
};

void listener_init(struct listener *listener, void (*on_client)(void *context, int fd),
                   void *context);

/* A NULL path means the default. A failure is logged. Call listener_close whatever the result. */
int listener_open(struct listener *listener, sd_event *loop, const struct config *config,
                  const char *path);

/* Gives the daemon's own socket the mode and group of the configuration. */
int listener_set_access(const struct listener *listener, const struct config *config);

/* A zeroed or closed listener is allowed. */
void listener_close(struct listener *listener);
