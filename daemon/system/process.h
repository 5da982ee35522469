/* The process as a whole: its limits and its signals. Call these before any thread starts. */
#pragma once

#include <systemd/sd-event.h>

void process_prepare(void);

/* Has the loop call `handler` for SIGTERM, SIGINT and SIGHUP. */
int process_watch_signals(sd_event *loop, sd_event_signal_handler_t handler, void *context);
