/*
 * The loaders, one a file format. Each fills in a new document and may leave document_finish to its
 * caller. It returns 0 or a negative errno, whose cause is in `error` or went to document_fail.
 */
#pragma once

#include "base/reader.h"
#include "model/document.h"

typedef int loader(struct smaf_document *document, struct reader file, struct smaf_error *error);

loader container_load; /* SMAF */
loader smf_load;       /* MIDI */

/* What its first bytes mark a file as, such as "a ZIP archive", or NULL. */
const char *load_format_name(struct reader file);

/* Makes a finished document with the loader of the file's format. Fails as smaf_document_load. */
int formats_read(struct smaf_document **document, const void *data, size_t size,
                 struct smaf_error *error);
