/* Makes MP4, WebM and GIF files of a film, by way of the program ffmpeg. */
#pragma once

#include "tools/smaf/film.h"

struct video_format {
    const char *extension;
    bool has_sound;
    const char *arguments[18]; /* for ffmpeg's output */
};

/* The format of a name such as "mp4", in any case, or NULL. */
const struct video_format *video_find_format(const char *name);

/* Reports an error, and returns false, if ffmpeg is not installed. */
bool video_check_ffmpeg(const struct video_format *format);

/* Writes the output of the film's item, whole or not at all. Returns the exit status. */
int video_save(const struct video_format *format, const struct film *film,
               const struct smaf_document *document);
