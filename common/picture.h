/* Frames as PNG files. Only in a build with graphics. */
#pragma once

#include <smaf/base.h>

#include "base/buffer.h"

/* Replaces the content of `png`. Pixels are XRGB8888, in rows `stride` bytes apart. */
int picture_encode_png(struct buffer *png, const uint32_t *pixels, unsigned width, unsigned height,
                       size_t stride, struct smaf_error *error);
