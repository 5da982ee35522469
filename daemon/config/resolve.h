/* All that is read from disk at the start and at a reload. */
#pragma once

#include <stdbool.h>
#include <sys/types.h>

#include <smaf/bank.h>

#include "daemon/config/config.h"

/* An entry of the `allow` key. */
struct allowed {
    bool is_group;
    id_t id;
};

/* Counted, since a playback goes on with the bank that it began with. For the control thread. */
struct settings {
    unsigned references;
    struct config *config;
    struct smaf_bank *bank;
    gid_t socket_gid; /* (gid_t)-1 if none is set */
    struct allowed *allowed;
    size_t allowed_count, allowed_capacity;
};

/* It reads files and asks the name service, so it can block. A NULL path is as for config_load. */
int settings_load(struct settings **loaded, const char *path, struct config_error *error);

struct settings *settings_ref(struct settings *settings);

/* NULL is allowed. */
void settings_unref(struct settings *settings);
