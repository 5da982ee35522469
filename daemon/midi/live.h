/*
 * The live synthesiser: the input thread queues messages, and the audio thread plays each on its
 * sample. It sleeps, and so lets the device close, when it has nothing to do.
 */
#pragma once

#include <smaf/bank.h>

#include "daemon/audio/source.h"
#include "daemon/midi/message.h"

struct live;

/* As smaf_synth_set_chip and smaf_synth_set_bank take them. */
struct live_config {
    unsigned model, fm_voices;
    const struct smaf_bank *bank;
};

struct live_meters {
    unsigned voices;
    unsigned latency_us; /* from an event's arrival to the ear; 0 while asleep */
};

/* NULL when out of memory. */
struct live *live_new(const struct live_config *config);

/* When neither thread uses it any more. NULL is allowed. */
void live_free(struct live *live);

/* For the control thread. */

const struct audio_source *live_source(const struct live *live);
struct live_meters live_read_meters(const struct live *live);

/* While true, the source must be running, or be started. Any thread may ask. */
bool live_is_awake(const struct live *live);

/* Starts again with a new synthesiser. On return the old one's bank is no longer in use. */
int live_rebuild(struct live *live, const struct live_config *config);

/* For the input thread. */

/*
 * Takes a message, and an exclusive's memory. Returns 1 if that woke the synthesiser, 0 if it was
 * awake, or -EAGAIN, having taken nothing, if the queue is full.
 */
int live_send(struct live *live, struct live_message message, uint64_t arrived_ns);

/* Until then it stays awake even in silence. */
void live_stay_awake(struct live *live, uint64_t until_ns);
