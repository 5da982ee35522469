/* Asks RealtimeKit to make a thread SCHED_FIFO, without blocking the control loop. */
#pragma once

#include <sys/types.h>
#include <systemd/sd-event.h>

struct rtkit;

/* `problem` is NULL on success. The request may not be freed from here. */
typedef void rtkit_handler(void *context, const char *problem);

/* The priority is lowered to what RealtimeKit allows. On failure the handler is not called. */
int rtkit_request(struct rtkit **made, sd_event *loop, pid_t thread, int priority,
                  rtkit_handler *handler, void *context);

/* NULL is allowed. */
void rtkit_free(struct rtkit *request);
