#include "daemon/base/timer.h"

#include "base/macros.h"
#include "daemon/base/clock.h"

/* sd-event's own default would let a timer be a quarter of a second late. */
#define ACCURACY_US 1

static int on_time(sd_event_source *source UNUSED, uint64_t now_us UNUSED, void *context)
{
    const struct timer *timer = context;
    timer->expired(timer->context);
    return 0;
}

int timer_init(struct timer *timer, sd_event *loop, void (*expired)(void *context), void *context)
{
    *timer = (struct timer){.expired = expired, .context = context};
    int result = sd_event_add_time(loop, &timer->source, CLOCK_MONOTONIC, UINT64_MAX, ACCURACY_US,
                                   on_time, timer);
    if (result < 0)
        return result;
    timer_cancel(timer);
    return 0;
}

void timer_close(struct timer *timer)
{
    timer->source = sd_event_source_unref(timer->source);
}

void timer_set(struct timer *timer, uint64_t at_ns)
{
    sd_event_source_set_time(timer->source, (at_ns + NS_PER_US - 1) / NS_PER_US);
    sd_event_source_set_enabled(timer->source, SD_EVENT_ONESHOT);
}

void timer_set_after(struct timer *timer, int64_t delay_ms)
{
    timer_set(timer, clock_now_ns() + (uint64_t)delay_ms * NS_PER_MS);
}

void timer_cancel(struct timer *timer)
{
    sd_event_source_set_enabled(timer->source, SD_EVENT_OFF);
}
