#include "common/picture.h"

#include <errno.h>

#include <png.h>

#include "base/error.h"

static int encode(struct buffer *png, const uint8_t *rgb, unsigned width, unsigned height,
                  struct smaf_error *error)
{
    png_image image = {
        .version = PNG_IMAGE_VERSION, .width = width, .height = height, .format = PNG_FORMAT_RGB};
    png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(image);

    png->size = 0;
    uint8_t *bytes = buffer_extend(png, size);
    if (!bytes)
        return error_out_of_memory(error);
    if (!png_image_write_to_memory(&image, bytes, &size, 0, rgb, 0, NULL))
        return error_set(error, -EIO, "cannot make a PNG: %s", image.message);
    png->size = size;
    return 0;
}

int picture_encode_png(struct buffer *png, const uint32_t *pixels, unsigned width, unsigned height,
                       size_t stride, struct smaf_error *error)
{
    struct buffer rgb = {0};
    uint8_t *out = buffer_extend(&rgb, (size_t)width * height * 3);
    if (!out)
        return error_out_of_memory(error);

    for (unsigned y = 0; y < height; y++, pixels += stride / sizeof(*pixels)) {
        for (unsigned x = 0; x < width; x++) {
            *out++ = (uint8_t)(pixels[x] >> 16);
            *out++ = (uint8_t)(pixels[x] >> 8);
            *out++ = (uint8_t)pixels[x];
        }
    }
    int result = encode(png, rgb.data, width, height, error);
    buffer_free(&rgb);
    return result;
}
