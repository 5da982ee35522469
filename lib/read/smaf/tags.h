/* The two chunks that describe a file: its contents info and its optional data. */
#pragma once

#include "read/smaf/chunk.h"

/* What those chunks say of how the tracks are played. Start with it zeroed. */
struct playing_hints {
    bool has_led;
    uint8_t led; /* the MA-2's L2 tag */
    bool has_ticks;
    uint32_t start_tick, stop_tick; /* where an MA-5 or MA-7 file has its points */
    bool is_from_ffmpeg;
};

void tags_read_contents_info(struct smaf_document *document, const struct chunk *chunk,
                             struct playing_hints *hints);
void tags_read_optional_data(struct smaf_document *document, const struct chunk *chunk,
                             struct playing_hints *hints);
