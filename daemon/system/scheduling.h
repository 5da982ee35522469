/* Gives the audio thread real-time priority, and reports what it has. */
#pragma once

#include "daemon/base/realtime.h"
#include "daemon/core/core.h"

struct scheduling {
    struct core *core;
    struct observer observer;
    struct realtime realtime;
};

void scheduling_init(struct scheduling *scheduling, struct core *core);

/* A zeroed one is allowed. */
void scheduling_close(struct scheduling *scheduling);
