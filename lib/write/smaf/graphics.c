#include "write/smaf/graphics.h"

#include "base/macros.h"
#include "read/charset.h"

#define TIME_BASE_10_MS 0x10
#define BITMAP_SIDE_BITS 12

/* Events and blocks have the same form. */
static void write_sized(struct buffer *out, uint8_t type, struct buffer *body)
{
    buffer_u8(out, type);
    buffer_duration(out, (uint32_t)body->size);
    buffer_take(out, body);
}

void graphics_write_block(struct buffer *object, enum graphics_block_type type, struct buffer *body)
{
    write_sized(object, (uint8_t)type, body);
}

struct buffer graphics_begin_object(uint32_t lifetime, enum coordinate_system x_system, uint8_t x,
                                    uint8_t y)
{
    struct buffer object = {0};

    buffer_duration(&object, lifetime);
    BUFFER_BYTES(&object, (uint8_t)(COORDINATES_FORMAT | x_system << 2 | COORDINATE_STANDARD), x,
                 y);
    return object;
}

void graphics_add_object(struct graphics_writer *writer, uint32_t start, struct buffer *object)
{
    buffer_wait(&writer->sequence, start - writer->now);
    writer->now = start;
    write_sized(&writer->sequence, GRAPHICS_DISPLAY_FIRST, object);
}

uint8_t graphics_add_bitmap(struct graphics_writer *writer, unsigned width, unsigned height,
                            struct buffer *rows)
{
    uint8_t number = (uint8_t)writer->bitmap_count++;
    size_t chunk =
        buffer_begin_chunk(&writer->bitmaps, (const char[]){'G', 'b', 'm', (char)number});

    buffer_u32(&writer->bitmaps,
               BITMAP_PLAIN << 2 * BITMAP_SIDE_BITS | width << BITMAP_SIDE_BITS | height);
    buffer_take(&writer->bitmaps, rows);
    buffer_end_chunk(&writer->bitmaps, chunk);
    return number;
}

/* Real files give every parameter, for the default type and for each that they use. */
static void write_setup(struct buffer *out, const struct graphics_writer *writer)
{
    static const uint8_t types[] = {GRAPHICS_DEFAULT_TYPE, GRAPHICS_DISPLAY_FIRST};
    const struct graphics_style *style = &writer->style;
    const uint8_t parameters[][2] = {
        {PARAMETER_FONT_TYPE, 0},
        {PARAMETER_FONT_SIZE, GRAPHICS_FONT_SIZE},
        {PARAMETER_DIRECTION, 0},
        {PARAMETER_ATTRIBUTE, 0},
        {PARAMETER_FONT_COLOR_0, style->font_color[0]},
        {PARAMETER_FONT_COLOR_1, style->font_color[1]},
        {PARAMETER_EDGE_COLOR_0, style->back_color[0]},
        {PARAMETER_EDGE_COLOR_1, style->back_color[1]},
        {PARAMETER_BACK_COLOR_0, style->back_color[0]},
        {PARAMETER_BACK_COLOR_1, style->back_color[1]},
        {PARAMETER_COORDINATES, COORDINATES_FORMAT},
        {PARAMETER_BACKDROP_COLOR, writer->backdrop_color},
        {PARAMETER_TRANSPARENT_COLOR, style->transparent_color},
        {PARAMETER_TRANSPARENT_ENABLE, style->transparent},
    };
    size_t setup = buffer_begin_chunk(out, "Gtsu");
    size_t definitions = buffer_begin_chunk(out, "Gdpd");

    for (size_t i = 0; i < ARRAY_SIZE(types); i++) {
        BUFFER_BYTES(out, 1 + sizeof(parameters), types[i]);
        buffer_append(out, parameters, sizeof(parameters));
    }
    buffer_end_chunk(out, definitions);
    buffer_end_chunk(out, setup);
}

static void write_sequence(struct buffer *out, struct graphics_writer *writer, uint32_t end)
{
    size_t chunk = buffer_begin_chunk(out, (const char[]){'G', 's', 'q', (char)writer->plane});

    buffer_take(out, &writer->sequence);
    /* The end of the sequence takes down what is still shown. */
    buffer_wait(out, MAX(end, writer->now) - writer->now);
    buffer_u8(out, GRAPHICS_RESET_ORIGIN);
    buffer_u32(out, 0);
    buffer_end_chunk(out, chunk);
}

void graphics_write_track(struct buffer *out, struct graphics_writer *writer, uint32_t end)
{
    size_t track = buffer_begin_chunk(out, "GTR\0");

    /* The Handy Phone format and player, direct colours, and 7 bytes of options: the screen. */
    BUFFER_BYTES(out, 0, 0, CODE_UTF_8, 0, TIME_BASE_10_MS, 7, 'R', 'S', 4);
    buffer_u16(out, writer->size[AXIS_X]);
    buffer_u16(out, writer->size[AXIS_Y]);
    write_setup(out, writer);
    write_sequence(out, writer, end);
    if (writer->bitmap_count > 0) {
        size_t images = buffer_begin_chunk(out, "Gimd");
        buffer_take(out, &writer->bitmaps);
        buffer_end_chunk(out, images);
    }
    buffer_end_chunk(out, track);
}
