/* A document's title, artist and copyright, as each format of sound file holds them. */
#pragma once

#include <sndfile.h>

#include <smaf/document.h>

#include "base/buffer.h"

/* These two add nothing to the buffer for a document with none of the tags. */

/* A LIST chunk, for a WAV file. */
void sound_tags_append_riff(struct buffer *bytes, const struct smaf_document *document);

/* An ID3v2.4 tag, for the head of an MP3 file. libsndfile's own takes text for Latin-1. */
void sound_tags_append_id3(struct buffer *bytes, const struct smaf_document *document);

/* For FLAC and Ogg, before the first samples. Returns 0 or libsndfile's error. */
int sound_tags_set(SNDFILE *encoder, const struct smaf_document *document);
