/* Sends a document's events to the chip, each on its frame. All of it is real-time safe. */
#pragma once

#include "player/plan.h"
#include "player/reporter.h"
#include "synth/synth.h"

struct timeline {
    const struct plan *plan;
    struct synth *synth;
    struct reporter reporter;
    int key;
    uint64_t muted; /* a bit a channel */

    uint64_t now; /* in steps from the head of the sequence */
    size_t next;  /* the first event that has not been dealt with */
    bool is_ringing_out;
    bool music_is_over; /* only the events that make no sound go on */

    /*
     * After a jump the earlier events are gone through again. Those before the start of the pass
     * only restore state. Those after it are played unheard, with the chip skipping the time
     * between them, so that it holds the notes that sound where the jump lands.
     */
    uint32_t pass_start_ms, origin_ms;
    uint32_t horizon_ms; /* a note that ended before this is taken to have died away */
    uint64_t skipped_to; /* the chip's own time meanwhile, in steps */
    bool is_restoring;

    unsigned work_left;      /* in this millisecond of output */
    unsigned frames_into_ms; /* of output */
};

void timeline_init(struct timeline *timeline, const struct plan *plan, struct synth *synth);

/* Resets the chip. timeline_dispatch then gives it the state of the new time. */
void timeline_jump(struct timeline *timeline, uint32_t pass_start_ms, uint32_t time_ms);

/* Whether the chip is still behind after a jump into a pass, and so must not be rendered. */
bool timeline_is_behind(const struct timeline *timeline);

/* Sends the events that are due, and returns the frames until it must be called again. */
uint64_t timeline_dispatch(struct timeline *timeline);

/* Sends them all, however long that takes. Not for a thread with a deadline. */
void timeline_dispatch_all(struct timeline *timeline);

void timeline_advance(struct timeline *timeline, size_t frames);

/* `time` is in steps. 0 if it has come. */
uint64_t timeline_frames_until(const struct timeline *timeline, uint64_t time);

uint32_t timeline_now_ms(const struct timeline *timeline);

/* Reports the user events that stand on the stop point, where nothing else is played. */
void timeline_close(struct timeline *timeline, uint32_t stop_ms);

void timeline_set_key(struct timeline *timeline, int semitones);
void timeline_set_muted(struct timeline *timeline, uint64_t channels);
