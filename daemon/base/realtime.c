#include "daemon/base/realtime.h"

#include <sched.h>
#include <sys/resource.h>

#include "base/macros.h"
#include "daemon/base/log.h"

static int schedule(pid_t thread, int priority)
{
    int policy = priority > 0 ? SCHED_FIFO : SCHED_OTHER;
    return sched_setscheduler(thread, policy | SCHED_RESET_ON_FORK,
                              &(struct sched_param){.sched_priority = priority});
}

/* A lower priority than was asked for is still far better than none. */
static bool schedule_within_limit(pid_t thread, int priority)
{
    struct rlimit limit;

    if (schedule(thread, priority) == 0)
        return true;
    if (getrlimit(RLIMIT_RTPRIO, &limit) < 0 || limit.rlim_max == 0)
        return false;
    limit.rlim_cur = limit.rlim_max;
    return setrlimit(RLIMIT_RTPRIO, &limit) == 0 &&
           schedule(thread, (int)MIN(limit.rlim_max, (rlim_t)priority)) == 0;
}

static void on_rtkit_answer(void *context, const char *problem)
{
    struct realtime *realtime = context;

    if (!problem)
        realtime->granter = "rtkit";
    else if (realtime->warns)
        log_warning("no real-time scheduling, so the sound may break up under load: raise the "
                    "rtprio limit, or run RealtimeKit (%s)",
                    problem);
}

void realtime_request(struct realtime *realtime, sd_event *loop, pid_t thread, int priority)
{
    if (thread == realtime->thread && priority == realtime->priority)
        return;
    realtime_close(realtime);
    realtime->thread = thread;
    realtime->priority = priority;

    if (priority == 0) {
        schedule(thread, 0);
    } else if (schedule_within_limit(thread, priority)) {
        realtime->granter = "rlimit";
    } else {
        int result =
            rtkit_request(&realtime->rtkit, loop, thread, priority, on_rtkit_answer, realtime);
        if (result < 0)
            on_rtkit_answer(realtime, "the system bus cannot be reached");
    }
}

void realtime_close(struct realtime *realtime)
{
    rtkit_free(realtime->rtkit);
    *realtime = (struct realtime){.warns = realtime->warns};
}
