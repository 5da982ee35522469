#include "daemon/base/realtime.h"

#include <sched.h>
#include <sys/resource.h>

#include "base/macros.h"
#include "daemon/base/clock.h"
#include "daemon/base/log.h"

#define RETRY_NS (5 * NS_PER_SECOND)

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

static void note_grant(struct realtime *realtime, const char *granter)
{
    realtime->granter = granter;
    realtime->was_granted = true;
    realtime->next_try_ns = 0;
}

static void on_rtkit_answer(void *context, const char *problem)
{
    struct realtime *realtime = context;

    if (!problem)
        note_grant(realtime, "rtkit");
    else if (realtime->warns && !realtime->was_granted)
        log_warning("no real-time scheduling, so the sound may break up under load: raise the "
                    "rtprio limit, or run RealtimeKit (%s)",
                    problem);
}

static void ask(struct realtime *realtime, sd_event *loop)
{
    rtkit_free(realtime->rtkit);
    realtime->rtkit = NULL;
    realtime->granter = NULL;
    realtime->next_try_ns = clock_now_ns() + RETRY_NS;
    if (schedule_within_limit(realtime->thread, realtime->priority))
        note_grant(realtime, "rlimit");
    else if (rtkit_request(&realtime->rtkit, loop, realtime->thread, realtime->priority,
                           on_rtkit_answer, realtime) < 0)
        on_rtkit_answer(realtime, "the system bus cannot be reached");
}

void realtime_request(struct realtime *realtime, sd_event *loop, pid_t thread, int priority)
{
    if (thread == realtime->thread && priority == realtime->priority) {
        realtime_renew(realtime, loop);
        return;
    }
    realtime_close(realtime);
    realtime->thread = thread;
    realtime->priority = priority;
    if (priority == 0)
        schedule(thread, 0);
    else
        ask(realtime, loop);
}

void realtime_renew(struct realtime *realtime, sd_event *loop)
{
    if (!realtime->was_granted || clock_now_ns() < realtime->next_try_ns ||
        (sched_getscheduler(realtime->thread) & ~SCHED_RESET_ON_FORK) != SCHED_OTHER)
        return;
    if (realtime->granter && realtime->warns)
        log_info("real-time scheduling was taken away; asking for it again");
    ask(realtime, loop);
}

void realtime_close(struct realtime *realtime)
{
    rtkit_free(realtime->rtkit);
    *realtime = (struct realtime){.warns = realtime->warns};
}
