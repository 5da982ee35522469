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

/* Makes a finished document with its format's loader. Fails as smaf_document_load_with. */
int formats_read(struct smaf_document **document, const void *data, size_t size,
                 const struct smaf_load_options *options, struct smaf_error *error);
