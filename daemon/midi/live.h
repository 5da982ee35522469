/*
 * The live synthesiser: the input thread queues events, and the audio thread plays each on its
 * sample. It sleeps, and so lets the device close, when it has nothing to do.
 */
#pragma once

#include "daemon/audio/source.h"
#include "synth/synth.h"

/* The chip's master volume at the start and after a reset. `make bench-levels` shows the peaks. */
#define LIVE_MASTER_VOLUME 36

struct live;

struct live_meters {
    unsigned voices;
    unsigned latency_us; /* from an event's arrival to the ear; 0 while asleep */
};

/* NULL when out of memory. */
struct live *live_new(const struct synth_config *config);

/* When neither thread uses it any more. NULL is allowed. */
void live_free(struct live *live);

/* For the control thread. */

const struct audio_source *live_source(const struct live *live);
struct live_meters live_read_meters(const struct live *live);

/* While true, the source must be running, or be started. Any thread may ask. */
bool live_is_awake(const struct live *live);

/* Starts again with a new synthesiser. On return the old one's bank is no longer in use. */
int live_rebuild(struct live *live, const struct synth_config *config);

/* For the input thread. */

/*
 * Takes an event, and its patch or wave, which must have come from malloc. Returns 1 if that woke
 * the synthesiser, 0 if it was awake, or -EAGAIN, having taken nothing, if the queue is full.
 */
int live_send(struct live *live, const struct event *event, uint64_t arrived_ns);

/* Until then it stays awake even in silence. */
void live_stay_awake(struct live *live, uint64_t until_ns);

/* The patch or wave that live_send takes with an event, or NULL. */
void *live_event_memory(const struct event *event);
