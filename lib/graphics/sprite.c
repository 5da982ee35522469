#include "graphics/sprite.h"

#include <errno.h>
#include <stdlib.h>

#include "base/error.h"
#include "base/limits.h"

int sprite_check_picture_size(size_t width, size_t height, struct smaf_error *error)
{
    if (width > LIMIT_IMAGE_SIDE || height > LIMIT_IMAGE_SIDE)
        return error_set(error, -EFBIG, "%zu x %zu pixels is past the limit of %d x %d", width,
                         height, LIMIT_IMAGE_SIDE, LIMIT_IMAGE_SIDE);
    return 0;
}

int sprite_allocate(struct sprite *sprite, size_t width, size_t height, size_t *budget,
                    struct smaf_error *error)
{
    if (width == 0 || height == 0)
        return error_set(error, -EBADMSG, "it has no pixels");
    if (width > *budget / sizeof(uint32_t) / height)
        return error_set(error, -EFBIG, "the decoded graphics would pass the limit of %zu MiB",
                         LIMIT_DECODED_GRAPHICS_BYTES / MIB);

    *sprite = (struct sprite){
        .size = {(int)width, (int)height},
        .pixels = calloc(width * height, sizeof(uint32_t)),
    };
    if (!sprite->pixels)
        return error_out_of_memory(error);
    *budget -= width * height * sizeof(uint32_t);
    return 0;
}

void sprite_clear(struct sprite *sprite)
{
    free(sprite->pixels);
    *sprite = (struct sprite){0};
}
