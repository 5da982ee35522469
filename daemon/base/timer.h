/* A timer that is made once, so that setting it cannot fail. */
#pragma once

#include <stdint.h>

#include <systemd/sd-event.h>

struct timer {
    sd_event_source *source;
    void (*expired)(void *context);
    void *context;
};

int timer_init(struct timer *timer, sd_event *loop, void (*expired)(void *context), void *context);

/* A zeroed timer is allowed. */
void timer_close(struct timer *timer);

void timer_set(struct timer *timer, uint64_t at_ns);
void timer_set_after(struct timer *timer, int64_t delay_ms);
void timer_cancel(struct timer *timer);
