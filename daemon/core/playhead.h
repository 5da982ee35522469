/* Where a playback is to the ear. A copy stays true until observers are told of a change. */
#pragma once

#include <stdint.h>

#include "daemon/base/clock.h"

struct playhead {
    uint32_t position_ms; /* after the start point, at `at_ns` */
    uint32_t length_ms;   /* of the longest track */
    uint64_t at_ns;
    unsigned speed; /* percent; 0 before the start, in a pause and in a gap */
};

static inline uint32_t playhead_position_ms(const struct playhead *playhead, uint64_t now_ns)
{
    uint64_t elapsed_ns = now_ns > playhead->at_ns ? now_ns - playhead->at_ns : 0;
    uint64_t position_ms = playhead->position_ms + elapsed_ns / 100 * playhead->speed / NS_PER_MS;
    return position_ms < playhead->length_ms ? (uint32_t)position_ms : playhead->length_ms;
}
