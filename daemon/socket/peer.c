#include "daemon/socket/peer.h"

#include <stdlib.h>

#include "daemon/core/access.h"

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

bool peer_is_allowed(const struct config *config, int fd, const struct ucred *peer)
{
    if (config->is_access_in_doubt)
        return access_is_administrator(peer->uid);
    for (size_t i = 0; i < config->allowed_count; i++) {
        const struct allowed *entry = &config->allowed[i];
        if (entry->is_group ? is_member(fd, peer, entry->id) : peer->uid == entry->id)
            return true;
    }
    return config->allowed_count == 0 || access_is_administrator(peer->uid);
}
