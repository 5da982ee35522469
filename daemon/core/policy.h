/* Roles and profiles: who is heard, and how loud. */
#pragma once

#include <sys/types.h>

#include "common/play-options.h"
#include "common/refusal.h"

struct core;

/*
 * Decides whether one more playback may start, and at a limit ends a lower one of the same user
 * for it. Returns 0, or -1 and a refusal. Follow success with policy_apply.
 */
int policy_make_room(struct core *core, uid_t user, enum role role, struct refusal *refusal);

/*
 * Works out every playback's gain, and whether it is held or stopped, from what is playing now;
 * then tells the audio thread, the output and the observers. Call it after any change.
 */
void policy_apply(struct core *core);
