/* Whoever asks the core for a sound. It asks for one at a time, and gets one answer to each. */
#pragma once

#include <stdbool.h>
#include <sys/types.h>

#include "common/refusal.h"

struct load;
struct playback;

struct owner {
    uid_t user;
    struct load *load; /* what it has asked for, until that is a playback or is refused */

    void *context;
    /* The answer: the sound is on its way to an open device, or it will not be played. */
    void (*accepted)(void *context, const struct playback *playback);
    void (*refused)(void *context, const struct refusal *refusal);
    /* Whether it has gone, even if the core has not been told yet. */
    bool (*has_left)(void *context);
    /* One of its playbacks has been freed. */
    void (*released)(void *context);
};
