/*
 * A playback as the audio thread has it. The control thread steers it by storing to its controls
 * and calling audio_wake: unlike a queue they cannot fill up, so a stop always arrives.
 */
#pragma once

#include <stdatomic.h>

#include <smaf/player.h>

#include "daemon/audio/notice.h"
#include "daemon/audio/source.h"
#include "daemon/ring.h"

#define TRACK_NO_SEEK UINT32_MAX

/* Where tracks put their notices. */
struct outbox {
    struct ring ring;
    atomic_bool all_events; /* else only the user's and the master track's */
    bool posted;            /* since the control thread was last woken */
};

struct track_controls {
    _Atomic float gain;
    atomic_uint speed;
    atomic_int key;
    _Atomic uint32_t seek_ms; /* or TRACK_NO_SEEK */
    atomic_bool paused, stopping;
};

struct track {
    struct smaf_player *player;
    struct track_controls controls;
    uint32_t fade_in_ms;

    /* The audio thread's own, from track_begin to its NOTICE_ENDED. */
    struct outbox *outbox;
    uint64_t heard_ns; /* of the block under way */
    float gain;
    unsigned speed;
    int key;
    bool started, paused, finished;
    unsigned gate_frames; /* how far open the gate is that keeps a stop or a pause from clicking */
    uint64_t fade_frames; /* how far the fade-in has come */
    uint32_t position_ms;
    uint64_t position_ns; /* when that position was first reached */
    struct notice moved;  /* the last NOTICE_MOVED */
};

/* These are for the audio thread, and real-time safe. */
void track_begin(struct track *track, struct outbox *outbox);

/* Acts on the controls. With no device (`audible` false) a pause or a stop needs no fade. */
void track_steer(struct track *track, uint64_t heard_ns, bool audible);

/* Writes up to a block, and returns the frames: fewer in a pause, or once `finished` is set. */
size_t track_render(struct track *track, float *samples, const struct audio_block *block);

/* Hands the track back to the control thread. */
void track_end(struct track *track, uint64_t heard_ns);
