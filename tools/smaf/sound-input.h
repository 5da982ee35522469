/* Decodes a recording to one channel. */
#pragma once

#include <smaf/base.h>

#include "base/buffer.h"
#include "base/remarks.h"

struct sound_request {
    uint32_t start_ms, length_ms; /* a little more than the length is decoded, if there is more */
    const char *encoding;         /* of the tags, or NULL to guess */
};

struct sound_input {
    struct buffer samples; /* of float */
    unsigned rate_hz;
    char *title, *artist, *copyright; /* UTF-8, or NULL */
    struct remarks warnings;          /* where the samples are not all of the file's sound */
};

/*
 * Fills in a zeroed `sound` from a file's content. Returns 0 or a negative errno, -ENOTSUP if it is
 * not a sound file. Free it whatever is returned.
 */
int sound_input_decode(struct sound_input *sound, const struct buffer *content,
                       const struct sound_request *request, struct smaf_error *error);
void sound_input_free(struct sound_input *sound);
