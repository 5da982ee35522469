#include "daemon/system/scheduling.h"

#include <sched.h>

static void request(void *context)
{
    struct scheduling *scheduling = context;
    const struct core *core = scheduling->core;

    realtime_request(&scheduling->realtime, core->loop, audio_thread_id(core->audio),
                     core->config->realtime_priority);
}

/* The kernel is asked each time, since RealtimeKit may take back what it gave. */
static void describe(void *context, struct status *status)
{
    const struct realtime *realtime = &((const struct scheduling *)context)->realtime;
    int policy = sched_getscheduler(realtime->thread) & ~SCHED_RESET_ON_FORK;
    struct sched_param parameters = {0};

    sched_getparam(realtime->thread, &parameters);
    status_word(status, "scheduling",
                policy == SCHED_FIFO ? "fifo"
                : policy == SCHED_RR ? "rr"
                                     : "normal");
    status_number(status, "realtime_priority", parameters.sched_priority);
    status_word(status, "realtime_by", realtime->granter ? realtime->granter : "none");
}

void scheduling_init(struct scheduling *scheduling, struct core *core)
{
    *scheduling = (struct scheduling){
        .core = core,
        .observer = {.context = scheduling,
                     .configured = request,
                     .changed = request,
                     .audio_alive = request,
                     .describe = describe},
        .realtime.warns = true,
    };
    observers_add(&core->observers, &scheduling->observer);
    request(scheduling);
}

void scheduling_close(struct scheduling *scheduling)
{
    if (!scheduling->core)
        return;
    observers_remove(&scheduling->core->observers, &scheduling->observer);
    realtime_close(&scheduling->realtime);
}
