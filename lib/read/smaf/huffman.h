#pragma once

#include "base/buffer.h"
#include "base/reader.h"
#include "model/document.h"

/* Expands a compressed sequence, as far as it is intact. Failures go to document_fail. */
void huffman_expand(struct smaf_document *document, struct reader compressed,
                    struct buffer *expanded);
