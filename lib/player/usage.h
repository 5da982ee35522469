/* How much of the chip a document asks for. */
#pragma once

#include "model/document.h"

struct peak {
    uint32_t most;
    uint32_t time_ms; /* when it is first reached, after the start point */
};

struct polyphony {
    struct peak held;   /* at once, from key-on to key-off */
    struct peak struck; /* of those, how many start at one instant */
};

struct usage {
    struct polyphony fm, pcm;
    struct peak streams, stream_bytes_per_second;
    bool has_mono_notes;
    bool writes_registers; /* the MA-2's, whose notes are not counted */

    size_t memory_bytes; /* of voices and their waves */
    size_t four_operator_voices;
    int reserved_streams; /* -1 if it does not say */

    int missing_wave, missing_stream; /* the number of one that is used and absent, or -1 */
    uint32_t closest_user_events_ms;  /* UINT32_MAX with fewer than two */
};

/* Returns 0 or -ENOMEM. */
int usage_measure(struct usage *usage, const struct smaf_document *document);
