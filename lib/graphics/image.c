/* PNG and JPEG, decoded to bytes in the order R, G, B, A and then packed. */
#include <errno.h>
#include <setjmp.h>
#include <stdio.h>
#include <string.h>

#include <jpeglib.h>
#include <png.h>

#include <jerror.h>

#include "base/error.h"
#include "base/limits.h"
#include "graphics/color.h"
#include "graphics/sprite.h"

/* Both libraries report a failure by a jump. */
struct decoding {
    struct sprite *sprite;
    struct graphics_picture rest;
    size_t *budget;
    struct smaf_error *error;
    jmp_buf failure;
};

static int allocate(struct decoding *decoding, size_t width, size_t height)
{
    int result = sprite_check_picture_size(width, height, decoding->error);
    if (result < 0)
        return result;
    return sprite_allocate(decoding->sprite, width, height, decoding->budget, decoding->error);
}

static uint8_t *row_bytes(const struct sprite *sprite, size_t y)
{
    return (uint8_t *)(sprite->pixels + y * (size_t)sprite->size[AXIS_X]);
}

static _Noreturn void fail(struct decoding *decoding, const char *format, const char *cause)
{
    error_set(decoding->error, -EBADMSG, "broken %s: %s", format, cause);
    longjmp(decoding->failure, 1);
}

static void on_png_error(png_structp png, png_const_charp message)
{
    fail(png_get_error_ptr(png), "PNG", message);
}

static void on_png_warning(png_structp png, png_const_charp message)
{
    (void)png;
    (void)message;
}

static void on_png_read(png_structp png, png_bytep bytes, size_t count)
{
    struct decoding *decoding = png_get_io_ptr(png);
    if (count > decoding->rest.size)
        fail(decoding, "PNG", "it is cut short");
    memcpy(bytes, decoding->rest.data, count);
    decoding->rest.data += count;
    decoding->rest.size -= count;
}

/* Gamma is left alone: it would move colours off the transparent one. */
static int read_png(struct decoding *decoding, png_structp png, png_infop info)
{
    png_set_read_fn(png, decoding, on_png_read);
    png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_NEVER, NULL, -1);
    png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
    png_read_info(png, info);

    size_t height = png_get_image_height(png, info);
    int result = allocate(decoding, png_get_image_width(png, info), height);
    if (result < 0)
        return result;

    png_set_expand(png);
    png_set_scale_16(png);
    png_set_gray_to_rgb(png);
    png_set_add_alpha(png, 0xff, PNG_FILLER_AFTER);
    int passes = png_set_interlace_handling(png);
    png_read_update_info(png, info);
    for (int pass = 0; pass < passes; pass++) {
        for (size_t y = 0; y < height; y++)
            png_read_row(png, row_bytes(decoding->sprite, y), NULL);
    }
    return 0;
}

static int try_png(struct decoding *decoding, png_structp png, png_infop info)
{
    if (setjmp(decoding->failure))
        return -EBADMSG;
    png_set_error_fn(png, decoding, on_png_error, on_png_warning);
    return read_png(decoding, png, info);
}

static int decode_png(struct decoding *decoding)
{
    png_structp png = png_create_read_struct(PNG_LIBPNG_VER_STRING, NULL, NULL, on_png_warning);
    png_infop info = png_create_info_struct(png);
    int result = info ? try_png(decoding, png, info) : error_out_of_memory(decoding->error);
    png_destroy_read_struct(&png, &info, NULL);
    return result;
}

static void on_jpeg_error(j_common_ptr jpeg)
{
    char message[JMSG_LENGTH_MAX];
    jpeg->err->format_message(jpeg, message);
    fail(jpeg->client_data, "JPEG", message);
}

/* libjpeg only warns of lost pixels, and makes them up. Its other warnings are harmless. */
static void on_jpeg_message(j_common_ptr jpeg, int level)
{
    int code = jpeg->err->msg_code;
    if (level < 0 && (code == JWRN_HIT_MARKER || code == JWRN_HUFF_BAD_CODE))
        on_jpeg_error(jpeg);
}

/* A scan of a few bytes costs a pass over the whole image. */
static void on_jpeg_progress(j_common_ptr jpeg)
{
    if (((j_decompress_ptr)jpeg)->input_scan_number > LIMIT_JPEG_SCANS)
        fail(jpeg->client_data, "JPEG", "its scans are past the limit");
}

static int read_jpeg(struct decoding *decoding, j_decompress_ptr jpeg,
                     struct jpeg_progress_mgr *progress)
{
    jpeg_create_decompress(jpeg);
    jpeg->progress = progress;
    jpeg_mem_src(jpeg, decoding->rest.data, decoding->rest.size);
    jpeg_read_header(jpeg, TRUE);

    int result = allocate(decoding, jpeg->image_width, jpeg->image_height);
    if (result < 0)
        return result;

    jpeg->out_color_space = JCS_EXT_RGBA;
    jpeg_start_decompress(jpeg);
    while (jpeg->output_scanline < jpeg->output_height) {
        JSAMPROW row = row_bytes(decoding->sprite, jpeg->output_scanline);
        jpeg_read_scanlines(jpeg, &row, 1);
    }
    return 0;
}

static int try_jpeg(struct decoding *decoding, j_decompress_ptr jpeg,
                    struct jpeg_progress_mgr *progress)
{
    if (setjmp(decoding->failure))
        return -EBADMSG;
    return read_jpeg(decoding, jpeg, progress);
}

static int decode_jpeg(struct decoding *decoding)
{
    struct jpeg_error_mgr errors;
    struct jpeg_progress_mgr progress = {.progress_monitor = on_jpeg_progress};
    struct jpeg_decompress_struct jpeg = {.err = jpeg_std_error(&errors), .client_data = decoding};
    errors.error_exit = on_jpeg_error;
    errors.emit_message = on_jpeg_message;

    int result = try_jpeg(decoding, &jpeg, &progress);
    jpeg_destroy_decompress(&jpeg);
    return result;
}

static size_t pixel_count(const struct sprite *sprite)
{
    return (size_t)sprite->size[AXIS_X] * (size_t)sprite->size[AXIS_Y];
}

static void pack_pixels(struct sprite *sprite)
{
    const uint8_t *bytes = row_bytes(sprite, 0);
    uint8_t least_alpha = 0xff;
    for (size_t i = 0, count = pixel_count(sprite); i < count; i++, bytes += 4) {
        least_alpha &= bytes[3];
        sprite->pixels[i] =
            (uint32_t)bytes[3] << 24 | (uint32_t)(bytes[0] << 16 | bytes[1] << 8 | bytes[2]);
    }
    sprite->has_alpha = least_alpha != 0xff;
}

static bool starts_with(const struct graphics_picture *picture, const char *magic)
{
    return picture->size >= strlen(magic) && memcmp(picture->data, magic, strlen(magic)) == 0;
}

int image_decode(struct sprite *sprite, const struct graphics_picture *picture, size_t *budget,
                 struct smaf_error *error)
{
    struct decoding decoding = {
        .sprite = sprite, .rest = *picture, .budget = budget, .error = error};
    int result;
    if (starts_with(picture, "\x89PNG"))
        result = decode_png(&decoding);
    else if (starts_with(picture, "\xff\xd8"))
        result = decode_jpeg(&decoding);
    else
        result = error_set(error, -EBADMSG, "it is neither PNG nor JPEG");

    if (result < 0)
        sprite_clear(sprite);
    else
        pack_pixels(sprite);
    return result;
}

/* Blending would make colours outside the 256, so alpha becomes all or nothing. */
void image_reduce_colors(struct sprite *sprite)
{
    for (size_t i = 0, count = pixel_count(sprite); i < count; i++) {
        uint32_t pixel = sprite->pixels[i];
        sprite->pixels[i] = pixel >> 31 ? color_expand(color_reduce(pixel)) : 0;
    }
}
