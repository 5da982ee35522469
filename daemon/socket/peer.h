/* Who is at the other end of a socket, by the kernel's word. */
#pragma once

#include <sys/socket.h>

#include "daemon/config/config.h"

/* Whether the `allow` key lets this peer in. The socket's permissions already have. */
bool peer_is_allowed(const struct config *config, int fd, const struct ucred *peer);
