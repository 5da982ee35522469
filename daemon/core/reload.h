/* Reads the settings again, on a worker. A failure keeps the old ones. */
#pragma once

#include "daemon/base/worker.h"
#include "daemon/config/resolve.h"

struct connection;
struct daemon;

struct reload {
    struct job job;
    struct daemon *daemon;
    bool running;
    bool again; /* asked for since this one began, so the file may be newer than what it read */
    struct settings *settings;
    struct config_error error;
};

/* `client` gets the reply, and may be NULL. */
void reload_request(struct daemon *daemon, struct connection *client);
