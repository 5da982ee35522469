/* A parsed file. It never changes, so any number of threads and players may share one. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include <smaf/base.h>

struct smaf_document;

/*
 * Parses a SMAF or Standard MIDI file; `data` is not needed afterwards. Fails with -EBADMSG (it
 * cannot be played), -EFBIG (it is past a limit) or -ENOMEM.
 */
SMAF_API int smaf_document_load(struct smaf_document **document, const void *data, size_t size,
                                struct smaf_error *error);

/* NULL is allowed. */
SMAF_API void smaf_document_free(struct smaf_document *document);

/* From the start point to the stop point. */
SMAF_API uint32_t smaf_document_length_ms(const struct smaf_document *document);

/* The UTF-8 text of a two-letter tag such as "ST" (title) or "AN" (artist), or NULL. */
SMAF_API const char *smaf_document_tag(const struct smaf_document *document, const char *name);

/* A fault that the file plays in spite of, or NULL when `index` is past the last. */
SMAF_API const char *smaf_document_warning(const struct smaf_document *document, size_t index);
