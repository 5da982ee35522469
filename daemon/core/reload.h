/* Reads the configuration again, on a worker. A failure keeps the old one. */
#pragma once

#include "daemon/base/worker.h"
#include "daemon/config/config.h"

struct core;

struct reload {
    struct job job;
    struct core *core;
    bool running;
    bool again; /* asked for since this one began, so the file may be newer than what it read */
    struct config *config;
};

/* Observers hear of the result through `reloaded`, perhaps before this returns. */
void reload_request(struct core *core);
