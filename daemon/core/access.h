/* Who may do what, by the kernel's word for who is at the other end of a socket. */
#pragma once

#include <stdbool.h>
#include <sys/socket.h>

#include "daemon/config/resolve.h"

/* Root and the daemon's own user, who may reload, set the profile and steer any playback. */
bool access_is_administrator(uid_t user);

/* Whether a user may steer, and see the events of, what `owner` plays. */
bool access_may_control(uid_t user, uid_t owner);

/* Whether the `allow` key lets this peer in. The socket's permissions already have. */
bool access_may_connect(const struct settings *settings, int fd, const struct ucred *peer);
