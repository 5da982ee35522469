/*
 * The passes that a player makes over a document, and where each lies among the frames of the whole
 * rendering. Frames here are at SMAF_RATE, and times are from the head of the sequence.
 */
#pragma once

#include "model/document.h"

#define FRAMES_PER_MS (SMAF_RATE / 1000)
#define NORMAL_SPEED_PERCENT 100

/*
 * Time is counted in integer steps, of which a frame takes one for each percent of speed. So no
 * speed has a rounding error to gather.
 */
#define STEPS_PER_MS ((uint64_t)FRAMES_PER_MS * NORMAL_SPEED_PERCENT)

struct plan {
    const struct smaf_document *document;
    const struct phrase *phrase; /* NULL for the whole document */
    bool all_tracks;
    unsigned loops; /* or SMAF_LOOP_FOREVER */
    uint64_t gap_frames;
    unsigned speed_percent;
    uint32_t ring_frames; /* for which a MIDI song's last notes ring after its end */
};

struct pass {
    uint32_t from_ms, to_ms;
    bool is_last;
    uint64_t sound_end, end; /* in steps: where the chip falls silent, and where the pass is over */
    uint64_t steps_before;   /* in the earlier passes */
    uint64_t silence_before; /* the frames of the lead-in and of the gaps up to this pass's start */
};

/* Where the last pass ends, but for its ringing out. */
uint32_t plan_end_ms(const struct plan *plan);

/* Passes count from 0. */
struct pass plan_pass(const struct plan *plan, unsigned number);

/* The frame at which a pass reaches a time, which is in steps. */
uint64_t plan_frame(const struct plan *plan, const struct pass *pass, uint64_t time);

/* The frames of all passes, of which `begun` have been begun; or SMAF_LENGTH_ENDLESS. */
uint64_t plan_length(const struct plan *plan, unsigned begun);

/* The last pass that starts at or before a frame, or 0. */
unsigned plan_pass_at(const struct plan *plan, uint64_t frame);
