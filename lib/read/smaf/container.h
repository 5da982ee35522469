/* The outermost chunk of a SMAF file. container_load, in read/formats.h, reads all of it. */
#pragma once

#include "read/smaf/chunk.h"

/* The chunks that are known in it, for a struct chunk_list. */
extern const char *const container_chunk_names[];

/* The file's stated size is believed where its chunks fill it. Otherwise all of the file counts. */
struct reader container_take_body(struct smaf_document *document, struct reader file);
