/* Gives the screen to a playback, and its frames to viewers. */
#pragma once

#include "common/refusal.h"
#include "daemon/core/core.h"

struct display_adapter;

/* NULL when out of memory. */
struct display_adapter *display_adapter_new(struct core *core);

/* After core_join. NULL is allowed. */
void display_adapter_free(struct display_adapter *adapter);

/* As display_add_viewer, for a `struct display_adapter`. Returns 0, or -1 and a refusal. */
int display_adapter_add_viewer(void *context, int descriptors[2], struct refusal *refusal);
