#include "daemon/midi/timing.h"

#include <smaf/base.h>

#include "base/macros.h"

/* How long a device must have needed less latency before it gets less. */
#define SETTLING_NS (4 * NS_PER_SECOND)

static uint64_t end_ns(const struct audio_block *block)
{
    return block->heard_ns + block->frames * NS_PER_SECOND / SMAF_RATE;
}

void timing_follow(struct timing *timing, const struct audio_block *block, uint64_t now_ns)
{
    /* An event that arrives now has just missed this block. */
    uint64_t needed_ns = MAX(block->queue_ns, end_ns(block) - MIN(end_ns(block), now_ns));

    timing->peak_ns = MAX(timing->peak_ns, needed_ns);
    if (needed_ns > timing->latency_ns || block->queue_ns != timing->queue_ns)
        timing->latency_ns = needed_ns + TIMING_MARGIN_NS;
    timing->queue_ns = block->queue_ns;

    if (now_ns - timing->peak_since_ns < SETTLING_NS)
        return;
    if (timing->peak_ns + 2 * TIMING_MARGIN_NS < timing->latency_ns)
        timing->latency_ns = timing->peak_ns + TIMING_MARGIN_NS;
    timing->peak_ns = 0;
    timing->peak_since_ns = now_ns;
}

size_t timing_place(struct timing *timing, const struct audio_block *block, uint64_t arrived_ns)
{
    uint64_t on_time_ns = arrived_ns + timing->latency_ns;
    uint64_t hurried_ns = timing->last_heard_ns + (arrived_ns - timing->last_arrived_ns) / 2;
    uint64_t heard_ns = MAX(block->heard_ns, MAX(on_time_ns, hurried_ns));

    if (heard_ns >= end_ns(block))
        return block->frames;
    timing->last_arrived_ns = arrived_ns;
    timing->last_heard_ns = heard_ns;
    return (size_t)((heard_ns - block->heard_ns) * SMAF_RATE / NS_PER_SECOND);
}
