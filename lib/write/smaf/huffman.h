#pragma once

#include "base/buffer.h"

/* Appends a Mobile Standard sequence compressed. The data must have two different bytes. */
void huffman_write(struct buffer *out, const uint8_t *data, size_t size);
