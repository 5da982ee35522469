#include "tools/smaf/film.h"

#include <errno.h>
#include <inttypes.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/error.h"
#include "common/cli.h"
#include "common/output.h"
#include "common/picture.h"

#define MILLIHERTZ_MS 1000000 /* one frame, as a rate times a time */
#define Y4M_FRAME "FRAME\n"

typedef int encoder(struct buffer *bytes, const uint32_t *pixels, unsigned width, unsigned height,
                    size_t stride, struct smaf_error *error);

/* The latest frame, encoded. It is made again only when the picture changes. */
struct projector {
    const struct film *film;
    encoder *encode;
    uint32_t drawn_ms;
    struct buffer pixels, encoded;
};

static uint64_t frame_count(const struct film *film)
{
    uint64_t count =
        ((uint64_t)film->length_ms * film->rate_millihertz + MILLIHERTZ_MS - 1) / MILLIHERTZ_MS;
    return MAX(count, 1);
}

static int project(struct projector *projector, uint64_t number, struct smaf_error *error)
{
    const struct film *film = projector->film;
    uint32_t time_ms = (uint32_t)(number * MILLIHERTZ_MS / film->rate_millihertz);
    batch_report_progress(film->item, (double)number / (double)frame_count(film));
    if (number > 0 && smaf_graphics_is_same(film->graphics, projector->drawn_ms, time_ms))
        return 0;
    projector->drawn_ms = time_ms;

    unsigned width = smaf_graphics_width(film->graphics);
    unsigned height = smaf_graphics_height(film->graphics);
    size_t stride = width * sizeof(uint32_t);
    projector->pixels.size = 0;
    uint32_t *pixels = (void *)buffer_extend(&projector->pixels, stride * height);
    if (!pixels)
        return error_out_of_memory(error);
    smaf_graphics_draw(film->graphics, time_ms, pixels, stride);
    return projector->encode(&projector->encoded, pixels, width, height, stride, error);
}

static void projector_clear(struct projector *projector)
{
    buffer_free(&projector->pixels);
    buffer_free(&projector->encoded);
}

static void name_frame(char path[PATH_MAX], const char *directory, uint64_t number)
{
    snprintf(path, PATH_MAX, "%s/%06" PRIu64 ".png", directory, number);
}

static int write_png(struct projector *projector, uint64_t number, const char *path)
{
    struct smaf_error error;
    if (output_is_input(path, projector->film->item->input))
        return cli_error("%s: will not write over the input file", path);
    if (project(projector, number, &error) < 0 ||
        output_save(path, projector->encoded.data, projector->encoded.size, &error) < 0)
        return cli_error("%s: %s", path, error.message);
    return EXIT_SUCCESS;
}

int film_save_pngs(const struct film *film)
{
    const char *directory = film->item->output;

    if (strlen(directory) > PATH_MAX - NAME_MAX)
        return cli_error("%s: %s", strerror(ENAMETOOLONG), directory);
    if (mkdir(directory, ACCESSPERMS) < 0 && errno != EEXIST)
        return cli_error("%s: cannot make the directory: %s", directory, strerror(errno));

    struct projector projector = {.film = film, .encode = picture_encode_png};
    char path[PATH_MAX];
    int status = EXIT_SUCCESS;
    for (uint64_t number = 0; number < frame_count(film) && status == EXIT_SUCCESS; number++) {
        name_frame(path, directory, number);
        status = write_png(&projector, number, path);
    }
    projector_clear(&projector);

    name_frame(path, directory, frame_count(film));
    if (status == EXIT_SUCCESS && access(path, F_OK) == 0)
        cli_warning("%s and any after it are left from an earlier run", path);
    return status;
}

/* BT.601 in studio range, which Y4M implies. Full chroma keeps one-pixel text sharp. */
static int encode_y4m(struct buffer *bytes, const uint32_t *pixels, unsigned width, unsigned height,
                      size_t stride, struct smaf_error *error)
{
    size_t plane = (size_t)width * height;
    bytes->size = 0;
    buffer_append(bytes, Y4M_FRAME, strlen(Y4M_FRAME));
    uint8_t *out = buffer_extend(bytes, 3 * plane);
    if (!out)
        return error_out_of_memory(error);

    for (unsigned y = 0; y < height; y++, pixels += stride / sizeof(*pixels)) {
        for (unsigned x = 0; x < width; x++, out++) {
            uint32_t red = pixels[x] >> 16 & 0xff, green = pixels[x] >> 8 & 0xff;
            uint32_t blue = pixels[x] & 0xff;
            out[0] = (uint8_t)((0x1080 + 66 * red + 129 * green + 25 * blue) >> 8);
            out[plane] = (uint8_t)((0x8080 - 38 * red - 74 * green + 112 * blue) >> 8);
            out[2 * plane] = (uint8_t)((0x8080 + 112 * red - 94 * green - 18 * blue) >> 8);
        }
    }
    return 0;
}

int film_write_y4m(const struct film *film, struct output *output, struct smaf_error *error)
{
    uint32_t divisor = film->rate_millihertz % 1000 == 0 ? 1000 : 1;
    char header[80];
    snprintf(header, sizeof(header), "YUV4MPEG2 W%u H%u F%u:%u Ip A1:1 C444\n",
             smaf_graphics_width(film->graphics), smaf_graphics_height(film->graphics),
             film->rate_millihertz / divisor, 1000 / divisor);
    int result = output_write(output, header, strlen(header), error);

    struct projector projector = {.film = film, .encode = encode_y4m};
    for (uint64_t number = 0; number < frame_count(film) && result == 0; number++) {
        result = project(&projector, number, error);
        if (result == 0)
            result = output_write(output, projector.encoded.data, projector.encoded.size, error);
    }
    projector_clear(&projector);
    return result;
}

int film_save_y4m(const struct film *film)
{
    const char *path = film->item->output;
    struct smaf_error error;
    struct output output;
    int result = output_open(&output, path, &error);
    if (result == 0) {
        result = film_write_y4m(film, &output, &error);
        if (result == 0)
            result = output_commit(&output, &error);
        else
            output_discard(&output);
    }
    return result < 0 ? cli_error("%s: %s", output_name(path), error.message) : EXIT_SUCCESS;
}
