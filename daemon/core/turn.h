/*
 * A user's large files of one role load one after another. Side by side they would each take a part
 * of the memory budget, and all be refused. Nobody waits for another user or another role.
 */
#pragma once

#include <sys/types.h>

#include "common/play-options.h"

struct turn {
    uid_t user;
    enum role role;
    struct turn *next;
};

/* For a worker. Returns when every earlier turn of the same user and role has ended. */
void turn_wait(struct turn *turn);

void turn_end(struct turn *turn);
