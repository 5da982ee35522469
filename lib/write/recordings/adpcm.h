#pragma once

#include "base/buffer.h"

/* Appends samples whose full scale is 32768 as Yamaha's ADPCM, two to a byte. */
void adpcm_encode(struct buffer *out, const float *samples, size_t count);
