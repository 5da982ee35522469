/* A real LED and a real rumble motor, on while a playback or a pulse asks for them. */
#pragma once

#include "daemon/core/core.h"

struct feedback_switch;

/* NULL when out of memory. */
struct feedback_switch *feedback_new(struct core *core);

/* After core_join. NULL is allowed. */
void feedback_free(struct feedback_switch *feedback);

/* In its place when a thread is stuck: switches off what would outlast the process. NULL too. */
void feedback_abort(const struct feedback_switch *feedback);
