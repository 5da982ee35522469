#include "daemon/core/access.h"

#include <stdlib.h>
#include <unistd.h>

bool access_is_administrator(uid_t user)
{
    return user == 0 || user == geteuid();
}

bool access_may_control(uid_t user, uid_t owner)
{
    return user == owner || access_is_administrator(user);
}

static bool is_member(int fd, const struct ucred *peer, gid_t group)
{
    socklen_t size = 0;
    bool found = peer->gid == group;

    /* The first call only learns the size. */
    getsockopt(fd, SOL_SOCKET, SO_PEERGROUPS, NULL, &size);
    gid_t *groups = size ? malloc(size) : NULL;
    if (groups && getsockopt(fd, SOL_SOCKET, SO_PEERGROUPS, groups, &size) == 0) {
        for (size_t i = 0; i < size / sizeof(*groups); i++)
            found |= groups[i] == group;
    }
    free(groups);
    return found;
}

bool access_may_connect(const struct settings *settings, int fd, const struct ucred *peer)
{
    for (size_t i = 0; i < settings->allowed_count; i++) {
        const struct allowed *entry = &settings->allowed[i];
        if (entry->is_group ? is_member(fd, peer, entry->id) : peer->uid == entry->id)
            return true;
    }
    return settings->allowed_count == 0 || access_is_administrator(peer->uid);
}
