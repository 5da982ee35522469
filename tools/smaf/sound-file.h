/* Writes 16-bit stereo as WAV, FLAC, Ogg Vorbis, Opus or MP3, to a file or a pipe. */
#pragma once

#include <sndfile.h>
#include <stdint.h>

#include <smaf/document.h>

#include "base/buffer.h"
#include "common/output.h"

enum sound_format {
    SOUND_WAV,
    SOUND_FLAC,
    SOUND_OGG,
    SOUND_OPUS,
    SOUND_MP3,
};

struct sound_file {
    /* The caller sets these, and zeroes the rest. */
    struct output *output;
    struct smaf_error *error;
    enum sound_format format;
    uint32_t rate_hz;
    uint64_t frames;                      /* exactly as many as will be written */
    const struct smaf_document *document; /* for its tags */

    int result;        /* the first failure */
    SNDFILE *encoder;  /* NULL for WAV */
    sf_count_t origin; /* where the encoder's bytes start in the file */
    sf_count_t position, size;
    struct buffer trailer; /* what follows the samples */
};

/* Finds the format of a name or an extension such as "flac", in any case. */
bool sound_format_parse(const char *name, enum sound_format *format);

/* With its dot. */
const char *sound_format_extension(enum sound_format format);

/* Reports a usage error, and returns false, if the format does not have this rate. */
bool sound_format_check_rate(enum sound_format format, uint32_t rate_hz);

/*
 * Failures are kept, and described in `error`. Each function returns the first so far, and
 * sound_file_finish must be called even after one.
 */
int sound_file_start(struct sound_file *file);

/* It may change the samples. */
int sound_file_write(struct sound_file *file, int16_t *samples, size_t frames);
int sound_file_finish(struct sound_file *file);
