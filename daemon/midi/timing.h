/* Where a live event goes in the sound: one constant latency after it arrived. Real-time safe. */
#pragma once

#include "daemon/audio/source.h"
#include "daemon/base/clock.h"

/* Beyond the audio that is queued: the time for an event to reach the audio thread. */
#define TIMING_MARGIN_NS NS_PER_MS

/* All zeros is a valid start. */
struct timing {
    uint64_t latency_ns;
    uint64_t queue_ns;
    uint64_t peak_ns, peak_since_ns; /* the most latency that the device has needed of late */
    uint64_t last_arrived_ns, last_heard_ns;
};

/* Call before each block. The latency moves only when the device's own delay has. */
void timing_follow(struct timing *timing, const struct audio_block *block, uint64_t now_ns);

/*
 * The frame of the block for the next event, or block->frames if it belongs in a later one. Events
 * that have waited, as for the device to open, run at double speed until they have caught up: were
 * they all played at once, a short note would have no length.
 */
size_t timing_place(struct timing *timing, const struct audio_block *block, uint64_t arrived_ns);
