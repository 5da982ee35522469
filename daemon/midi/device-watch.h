/* Waits, with no timer, for the sequencer's device to appear or to have its permissions changed. */
#pragma once

#include <systemd/sd-event.h>

/* A function, its context and zeros are a valid start. */
struct device_watch {
    void (*changed)(void *context);
    void *context;
    sd_event_source *devices, *sound; /* /dev, and /dev/snd while there is one */
};

/* Starting a watch that runs does nothing. */
int device_watch_start(struct device_watch *watch, sd_event *loop);
void device_watch_stop(struct device_watch *watch);
