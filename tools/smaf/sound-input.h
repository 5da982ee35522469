/* Decodes any file that libsndfile reads, to one channel. */
#pragma once

#include <smaf/base.h>

#include "base/buffer.h"

struct sound_input {
    struct buffer samples; /* of float */
    unsigned rate_hz;
    char *title, *artist, *copyright; /* UTF-8, or NULL */
};

/*
 * Fills in a zeroed `sound` with about the first `max_ms` of a file's content. Returns 0 or a
 * negative errno, -ENOTSUP if it is not a sound file. Free it whatever is returned.
 */
int sound_input_decode(struct sound_input *sound, const struct buffer *content, uint32_t max_ms,
                       struct smaf_error *error);
void sound_input_free(struct sound_input *sound);
