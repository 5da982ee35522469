/*
 * Feeds a device on the audio thread, and knows when each frame will be heard.
 *
 * The thread sleeps by the clock and tops the device up to a target, rather than wait for room in
 * its buffer. So the latency can change with no break in the sound, and a PCM that has no clock of
 * its own (`null`, `file`) is paced in the same way as one that has.
 *
 * Frames are the mix's, at SMAF_RATE. A negative errno means that the device is lost.
 */
#pragma once

#include "daemon/audio/device.h"

struct feeder {
    struct device *device;
    bool running;      /* it has been started, and has not run dry */
    bool has_clock;    /* it has been seen to hold frames back */
    uint64_t dry_ns;   /* when what has been written runs out */
    uint64_t heard_ns; /* when the next frame to be written is heard */
    uint64_t measured_ns, written_ns;
    unsigned xruns; /* for the caller to take and clear */
};

/* The nearest queue to `wanted_ns` that the device can keep. */
uint64_t feeder_fit_queue(const struct feeder *feeder, uint64_t wanted_ns);

/* Brings dry_ns and heard_ns up to date, and recovers from an xrun or a suspend. */
int feeder_measure(struct feeder *feeder, uint64_t now_ns);

/* Writes up to AUDIO_BLOCK_FRAMES. */
int feeder_write(struct feeder *feeder, const float *mix, size_t frames);

/* Starts the device, unless it runs. */
int feeder_start(struct feeder *feeder);

/* Stops a device that has no clock, which flushes a file. The next write starts it again. */
int feeder_rest(struct feeder *feeder);
