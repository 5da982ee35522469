/* Plays one document into one sound file, in the same memory however long it is. */
#pragma once

#include <smaf/player.h>

#include "tools/smaf/sound-file.h"

struct mixdown {
    const struct smaf_bank *bank; /* or NULL */
    enum sound_format format;
    uint32_t rate_hz;
    unsigned loops;     /* SMAF_LOOP_FOREVER needs a limit */
    double max_seconds; /* or INFINITY */

    /* If not NULL, it is called each time that the percentage done changes. */
    void (*progress)(void *context, unsigned percent);
    void *context;
};

/* Returns 0 or a negative errno. The error does not name the path. */
int mixdown_write(const struct mixdown *mixdown, const struct smaf_document *document,
                  const char *path, struct smaf_error *error);
