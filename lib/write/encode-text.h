/* UTF-8 to Latin-1, Shift-JIS or EUC-KR. Any other code type is taken for UTF-8. */
#pragma once

#include "base/buffer.h"
#include "model/document.h"
#include "read/charset.h"

/* The first of the code types from which a reader would get every tag back, else UTF-8. */
uint8_t tags_code_type(const struct smaf_document *document, const uint8_t *code_types,
                       size_t count);

/* Appends the text with no terminator, as far as it fits the encoding. */
void text_encode(struct buffer *out, uint8_t code_type, const char *utf8);
