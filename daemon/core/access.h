/* Which user may do what. */
#pragma once

#include <stdbool.h>
#include <sys/types.h>

/* Root and the daemon's own user, who may reload, set the profile and steer any playback. */
bool access_is_administrator(uid_t user);

/* Whether a user may steer, and see the events of, what `owner` plays. */
bool access_may_control(uid_t user, uid_t owner);
