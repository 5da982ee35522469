/*
 * Sends a document's events to a synthesiser, each on its frame. All of it is real-time safe.
 *
 * Time is counted in integer steps, of which a frame takes one for each percent of speed. So no
 * speed has a rounding error to gather.
 */
#pragma once

#include "model/document.h"
#include "player/player.h"
#include "synth/synth.h"

#define FRAMES_PER_MS (SMAF_RATE / 1000)
#define NORMAL_SPEED_PERCENT 100
#define STEPS_PER_MS ((uint64_t)FRAMES_PER_MS * NORMAL_SPEED_PERCENT)

/* The LED or the vibrator: on while a note is held on a channel that drives it. */
struct indicator {
    unsigned notes;
    bool on;
};

struct timeline {
    const struct smaf_document *document;
    struct synth *synth;

    uint64_t now; /* in steps from the head of the sequence */
    unsigned speed_percent;
    int key;

    size_t next;        /* the first event that has not been dealt with */
    uint32_t origin_ms; /* where the last jump landed: earlier events only restore state */

    unsigned work_left;      /* in this millisecond of output */
    unsigned frames_into_ms; /* of output */

    struct indicator led, vibration;

    player_listener *listener;
    void *context;
    size_t notice_frame;
};

void timeline_init(struct timeline *timeline, const struct smaf_document *document,
                   struct synth *synth);

/* Resets the synthesiser. The next timeline_dispatch gives it the state of the new time. */
void timeline_jump(struct timeline *timeline, uint32_t time_ms);

/* Sends the events that are due, and returns the frames until it must be called again. */
uint64_t timeline_dispatch(struct timeline *timeline);

void timeline_advance(struct timeline *timeline, size_t frames);

/* 0 if the time has come. */
uint64_t timeline_frames_until(const struct timeline *timeline, uint32_t time_ms);

/* Announces the user events that stand on the stop point, where nothing else is played. */
void timeline_close(struct timeline *timeline, uint32_t stop_ms);

/* Announces that no note is held any more. */
void timeline_silence(struct timeline *timeline);

void timeline_set_key(struct timeline *timeline, int semitones);

void timeline_notify(const struct timeline *timeline, enum player_notice_type type, unsigned value);
