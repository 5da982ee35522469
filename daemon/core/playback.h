/* A sound that a client has asked for, as the control thread has it. */
#pragma once

#include <sys/types.h>

#include "daemon/audio/mixer-input.h"
#include "daemon/base/timer.h"
#include "daemon/config/config.h"
#include "daemon/core/file-bytes.h"
#include "daemon/core/owner.h"
#include "daemon/core/playhead.h"

struct core;
struct load;

enum end_reason {
    END_FINISHED, /* and, until the end, the sign that nothing has stopped it */
    END_STOPPED,
    END_TIMEOUT,
    END_DISCONNECTED,
    END_PREEMPTED,
    END_NO_DEVICE,
    END_PANIC,
    END_SHUTDOWN,
};

struct playback {
    struct mixer_input input; /* first, so that a notice's input is its playback */
    struct playback *next;
    struct core *core;
    int32_t id;

    uid_t user;
    struct owner *owner; /* NULL once it has gone */
    uint64_t asked_ns;

    struct config *config; /* for the bank and the tone */
    const struct tone_config *tone;
    struct smaf_document *document;
    struct file_bytes *file;   /* for smafd-display; NULL if it has no graphics */
    struct claim *claim;       /* on the memory budget; NULL for a bundled sound */
    struct smaf_error warning; /* for its client; may be empty */
    struct play_options options;
    uint32_t end_ms;
    bool detached, fell_back;

    bool waiting; /* for the device: it has no answer yet, and the audio thread has not seen it */
    bool paused;  /* by a client */
    bool held;    /* paused by a higher role */
    bool ducked;
    bool device_lost; /* its client has been told that it cannot sound */
    enum end_reason end_reason;
    struct smaf_error cause; /* of an end that its client did not ask for; may be empty */
    struct timer timeout;
    uint64_t needs_device_ns; /* since when it has had sound for the device; 0 while it has none */

    /* As far as the listener has heard. */
    struct playhead playhead;
    unsigned loops_done;
    bool at_rest;                /* paused, held or ended */
    bool led_cue, vibration_cue; /* what the file asks for */
    bool led, vibration;         /* what a pause and the profile leave of that */
};

/* Makes a playback of a load's result, and sees to the answer. On failure, -1 and a refusal. */
int playback_admit(struct load *load);

struct playback *playback_find(const struct core *core, int32_t id);

/* Its role's. */
int playback_priority(const struct playback *playback);

static inline bool playback_is_ending(const struct playback *playback)
{
    return playback->end_reason != END_FINISHED;
}

const char *end_reason_name(enum end_reason reason);

/* "playing", "paused" and so on. */
const char *playback_state_name(const struct playback *playback);

/* Returns 0, or -1 and a refusal for a time past the end. */
int playback_seek(struct playback *playback, uint32_t position_ms, struct refusal *refusal);

void playback_set_paused(struct playback *playback, bool paused);

/* Takes whichever of the volume, the speed and the key is set. */
void playback_adjust(struct playback *playback, const struct play_options *changes);

/* Fades it out. Follow it with policy_apply. A playback that was waiting is freed at once. */
void playback_end(struct playback *playback, enum end_reason reason);

/* The same, with words for its client. */
void playback_end_because(struct playback *playback, enum end_reason reason, const char *cause);

/* For NOTICE_ENDED, and for the daemon's end. */
void playback_free(struct playback *playback);

/* The device is open: hands those that waited to the audio thread, and answers. */
void playbacks_start_waiting(struct core *core);

/* Ends all that `user` may control. Returns how many. */
unsigned playbacks_end_all(struct core *core, uid_t user, enum end_reason reason);

unsigned playbacks_count(const struct core *core);
bool playbacks_have_owner(const struct core *core, const struct owner *owner);

/* The owner has gone: ends its playbacks, but for the detached. */
void playbacks_disown(struct core *core, struct owner *owner);
