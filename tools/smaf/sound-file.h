/* Writes 16-bit stereo as WAV, FLAC or Ogg Vorbis, to a file or a pipe. */
#pragma once

#include <sndfile.h>
#include <stdint.h>

#include "common/output.h"

enum sound_format {
    SOUND_WAV,
    SOUND_FLAC,
    SOUND_OGG,
};

struct sound_file {
    struct output *output;
    struct smaf_error *error;
    int result; /* the first failure */

    SNDFILE *encoder; /* NULL for WAV */
    sf_count_t position, size;
};

/* Finds the format of a name or an extension such as "flac", in any case. */
bool sound_format_parse(const char *name, enum sound_format *format);
const char *sound_format_name(enum sound_format format);

/*
 * Starts a file of exactly `frames`. Failures are kept, and described in `error`. Each function
 * returns the first so far, and sound_file_finish must be called even after one.
 */
int sound_file_start(struct sound_file *file, struct output *output, enum sound_format format,
                     uint32_t rate_hz, uint64_t frames, struct smaf_error *error);

/* It may change the samples. */
int sound_file_write(struct sound_file *file, int16_t *samples, size_t frames);
int sound_file_finish(struct sound_file *file);
