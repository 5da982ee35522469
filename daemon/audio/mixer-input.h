/*
 * A playback as the audio thread has it. The control thread steers it by storing to its controls
 * and calling audio_wake: unlike a queue they cannot fill up, so a stop always arrives.
 */
#pragma once

#include <stdatomic.h>

#include <smaf/player.h>

#include "common/play-options.h"
#include "daemon/audio/notice.h"
#include "daemon/audio/source.h"
#include "daemon/base/ring.h"

#define MIXER_NO_SEEK UINT32_MAX

/* Where inputs put their notices. */
struct outbox {
    struct ring ring;
    atomic_bool all_events; /* else only the user's and the master track's */
    bool posted;            /* since the control thread was last woken */
};

struct mixer_input_controls {
    _Atomic float gain;
    atomic_uint speed;
    atomic_int key;
    atomic_int priority;      /* in an overload, the lowest gives way */
    _Atomic uint32_t seek_ms; /* or MIXER_NO_SEEK */
    atomic_bool paused, stopping;
};

struct mixer_input {
    struct smaf_player *player;
    struct mixer_input_controls controls;
    uint32_t fade_in_ms;
    enum role role;
    atomic_bool consumed; /* the device has taken sound since this began; the mixer stores it */

    /* The audio thread's own, from mixer_input_begin to its NOTICE_ENDED. */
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

    /* The mixer's. */
    float load;       /* its processor time of late, as a share of the time that its sound lasts */
    uint64_t end_ns;  /* when its last frame so far is heard */
    uint64_t tail_ns; /* how much of its role's sound has been mixed after that frame */
};

/* These are for the audio thread, and real-time safe. */
void mixer_input_begin(struct mixer_input *input, struct outbox *outbox);

/* Acts on the controls. With no device (`audible` false) a pause or a stop needs no fade. */
void mixer_input_steer(struct mixer_input *input, uint64_t heard_ns, bool audible);

/* Writes up to a block, and returns the frames: fewer in a pause, or once `finished` is set. */
size_t mixer_input_render(struct mixer_input *input, float *samples,
                          const struct audio_block *block);

/* Hands the input back to the control thread. */
void mixer_input_end(struct mixer_input *input, uint64_t heard_ns, enum input_ending ending);
