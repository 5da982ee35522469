/*
 * Gives freed memory back to the system once the daemon is quiet, and locks the rest as it is
 * touched, so that the audio thread never waits for a page to come back.
 */
#pragma once

#include "daemon/core/core.h"

struct memory_keeper {
    struct core *core;
    struct observer observer;
    struct timer quiet;
    bool locked; /* the limits allowed it */
};

int memory_keeper_init(struct memory_keeper *keeper, struct core *core);

/* A zeroed one is allowed. */
void memory_keeper_close(struct memory_keeper *keeper);
