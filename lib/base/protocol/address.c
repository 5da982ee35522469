#include "base/protocol/address.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/error.h"

static const char *variable(const char *name)
{
    const char *value = secure_getenv(name);
    return value && *value ? value : NULL;
}

int address_resolve(struct sockaddr_un *address, const char *path, struct smaf_error *error)
{
    const char *leaf = "";

    if (!path)
        path = variable("SMAFD_SOCKET");
    if (!path) {
        const char *folder = variable("XDG_RUNTIME_DIR");
        path = folder ? folder : SYSTEM_SOCKET;
        leaf = folder ? "/smafd.socket" : "";
    }
    if (!*path)
        return error_set(error, -EINVAL, "the socket's path is empty");

    *address = (struct sockaddr_un){.sun_family = AF_UNIX};
    size_t room = sizeof(address->sun_path);
    if ((size_t)snprintf(address->sun_path, room, "%s%s", path, leaf) >= room)
        return error_set(error, -ENAMETOOLONG, "a socket's path may have %zu bytes at most: %s%s",
                         room - 1, path, leaf);
    return *leaf != '\0';
}

int address_connect(const struct sockaddr_un *address)
{
    int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    if (fd < 0)
        return -errno;
    if (connect(fd, (const struct sockaddr *)address, sizeof(*address)) < 0) {
        int result = -errno;
        close(fd);
        return result;
    }
    return fd;
}
