/* Plays one document into one sound file, in the same memory however long it is. */
#pragma once

#include <math.h>

#include <smaf/player.h>

#include "tools/smaf/batch.h"
#include "tools/smaf/sound-file.h"

struct mixdown {
    const struct smaf_bank *bank; /* or NULL */
    enum sound_format format;
    uint32_t rate_hz;
    unsigned loops; /* SMAF_LOOP_FOREVER needs a limit */
    double start_seconds;
    double max_seconds; /* from that start; or INFINITY */
    uint64_t muted;     /* a bit for each channel */
    double gain_db;
    bool normalizes; /* chooses the gain that puts the peak just below full scale */
};

#define MIXDOWN_DEFAULTS                                                                           \
    {                                                                                              \
        .rate_hz = SMAF_RATE, .loops = 1, .max_seconds = INFINITY                                  \
    }

/*
 * Writes the item's output, whole or not at all. Reports its own failure, and warns of silence and
 * of clipping that the gain has caused. Returns the exit status.
 */
int mixdown_save(const struct mixdown *mixdown, const struct smaf_document *document,
                 const struct batch_item *item);

/* The same into an output that is open, and that the caller commits or discards. */
int mixdown_write(const struct mixdown *mixdown, const struct smaf_document *document,
                  const struct batch_item *item, struct output *output);
