/* A smafd of the program's own, for when none is running. It ends when the program does. */
#pragma once

#include <sys/types.h>
#include <sys/un.h>

#include <smaf/base.h>

struct private_daemon {
    pid_t process; /* 0 if there is none */
    int log;
    struct sockaddr_un address; /* its path is empty once it is hidden */
};

/* Clients can connect as soon as this returns. A NULL device leaves the choice to smafd.conf. */
int private_daemon_start(struct private_daemon *daemon, const char *device,
                         struct smaf_error *error);

/* Removes the socket's name once all have connected, so that a kill leaves nothing behind. */
void private_daemon_hide(struct private_daemon *daemon);

/* Waits for it to end. If it had failed, its last words are reported. */
void private_daemon_stop(struct private_daemon *daemon);
