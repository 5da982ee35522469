/* Where the daemon's socket is. */
#pragma once

#include <sys/socket.h>
#include <sys/un.h>

#include <smaf/base.h>

#define SYSTEM_SOCKET "/run/smafd.socket"

/*
 * The address of `path`; with NULL, of $SMAFD_SOCKET, else of the socket in $XDG_RUNTIME_DIR, else
 * of the system's. Returns 1 if it is the one in $XDG_RUNTIME_DIR, else 0 or a negative errno.
 */
int address_resolve(struct sockaddr_un *address, const char *path, struct smaf_error *error);

/* A connected, non-blocking socket, or a negative errno. */
int address_connect(const struct sockaddr_un *address);
