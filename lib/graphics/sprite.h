/* The decoded pixels of an image, a bitmap or a text. */
#pragma once

#include <smaf/base.h>

#include "model/graphics.h"

/*
 * Bitmaps and text are stencils, coloured as they are drawn. A stencil's pixel is the index of its
 * character, shifted left by one, with STENCIL_INK or without; or it is STENCIL_BLOCK.
 */
#define STENCIL_INK 1u
#define STENCIL_BLOCK UINT32_MAX /* of a text block, outside every character */

struct sprite {
    int size[AXES];
    uint32_t *pixels; /* NULL if there is nothing to draw */
    bool has_alpha;
};

/*
 * Makes zeroed pixels and takes their bytes from `budget`. Fails with -EFBIG if the size is past a
 * limit or the budget, with -EBADMSG if it is empty, or with -ENOMEM.
 */
int sprite_allocate(struct sprite *sprite, size_t width, size_t height, size_t *budget,
                    struct smaf_error *error);

/* The budget is not given back: it also bounds the work spent on pictures that prove broken. */
void sprite_clear(struct sprite *sprite);

/* Decode a PNG or JPEG, and a SMAF bitmap. They fail as sprite_allocate() does. */
int image_decode(struct sprite *sprite, const struct graphics_picture *picture, size_t *budget,
                 struct smaf_error *error);
int bitmap_decode(struct sprite *sprite, const struct graphics_picture *picture, size_t *budget,
                  struct smaf_error *error);

void image_reduce_colors(struct sprite *sprite);

/* -EFBIG if an image or bitmap of this size is past the limit. */
int sprite_check_picture_size(size_t width, size_t height, struct smaf_error *error);
