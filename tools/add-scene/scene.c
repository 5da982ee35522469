#include "tools/add-scene/scene.h"

#include <err.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/macros.h"
#include "write/smaf/graphics.h"

#define BLANKS " \t\r\n"
#define LINE_BYTES 256
#define MOST_PICTURES 32
#define MOST_ROWS 64
#define LETTER_MS 30   /* between the letters of a syllable, as they are wiped */
#define CLEAR 0xE3     /* magenta, the colour that is not drawn */
#define BANNER_WRAPS 3 /* the picture repeats before and after itself */

struct drawing {
    char name[LINE_BYTES];
    char rows[MOST_ROWS][LINE_BYTES];
    unsigned height;
    uint8_t bitmaps[UINT8_MAX + 1]; /* for each mark: its bitmap's number plus 1, once it has one */
};

struct scene_reader {
    const char *path;
    unsigned line_number;
    char *rest; /* of the line */
    struct drawing drawings[MOST_PICTURES];
    unsigned drawing_count;
    struct drawing *open_drawing; /* the one whose rows are being read */
    struct graphics_writer writer;
    unsigned length_ms;
};

static _Noreturn void fail(const struct scene_reader *reader, const char *fault, const char *word)
{
    errx(1, "%s:%u: %s: %s", reader->path, reader->line_number, fault, word);
}

static bool has_word(const struct scene_reader *reader)
{
    return reader->rest[strspn(reader->rest, BLANKS)] != '\0';
}

static const char *read_word(struct scene_reader *reader)
{
    const char *word = strtok_r(reader->rest, BLANKS, &reader->rest);
    if (!word)
        fail(reader, "a word is missing", "the line ends");
    return word;
}

static unsigned read_number(struct scene_reader *reader)
{
    const char *word = read_word(reader);
    if (word[strspn(word, "0123456789")])
        fail(reader, "not a number", word);
    return (unsigned)strtoul(word, NULL, 10);
}

static uint8_t read_color(struct scene_reader *reader)
{
    unsigned digits = read_number(reader);
    return (uint8_t)(digits / 100 << 5 | digits / 10 % 10 << 2 | digits % 10);
}

static uint32_t read_ticks(struct scene_reader *reader)
{
    return read_number(reader) / GRAPHICS_TICK_MS;
}

static void copy_size(struct scene_reader *reader, struct buffer *body)
{
    buffer_duration(body, read_number(reader));
    buffer_duration(body, read_number(reader));
}

static uint8_t add_bitmap(struct graphics_writer *writer, const struct drawing *drawing, char mark)
{
    unsigned width = (unsigned)strlen(drawing->rows[0]);
    struct buffer rows = {0};

    for (unsigned y = 0; y < drawing->height; y++) {
        for (unsigned x = 0; x < width; x += 8) {
            unsigned byte = 0;
            for (unsigned bit = 0; bit < 8; bit++)
                byte = byte << 1 | (drawing->rows[y][x + bit] == mark);
            buffer_u8(&rows, byte);
        }
    }
    return graphics_add_bitmap(writer, width, drawing->height, &rows);
}

/* Each mark of a picture becomes a bitmap, the first time that it is shown. */
static uint8_t read_bitmap(struct scene_reader *reader)
{
    const char *name = read_word(reader);
    char mark = *read_word(reader);

    for (unsigned i = 0; i < reader->drawing_count; i++) {
        struct drawing *drawing = &reader->drawings[i];
        if (strcmp(drawing->name, name) != 0)
            continue;
        uint8_t *number = &drawing->bitmaps[(uint8_t)mark];
        if (!*number)
            *number = (uint8_t)(add_bitmap(&reader->writer, drawing, mark) + 1);
        return (uint8_t)(*number - 1);
    }
    fail(reader, "no such picture", name);
}

static void read_stencil(struct scene_reader *reader, struct buffer *object, bool is_tile)
{
    struct buffer body = {0}, ink = {0};

    buffer_u8(&body, read_bitmap(reader));
    BUFFER_BYTES(&ink, PARAMETER_FONT_COLOR_0, read_color(reader));
    if (is_tile) {
        copy_size(reader, &body);
        BUFFER_BYTES(&body, COORDINATES_FORMAT, 0, 0);
    }
    graphics_write_block(object, is_tile ? BLOCK_BITMAP_TILE : BLOCK_BITMAP, &body);
    graphics_write_block(object, BLOCK_PARAMETER_OVERRIDE, &ink);
}

static void read_text(struct scene_reader *reader, struct buffer *object)
{
    struct buffer colors = {0}, text = {0}, waits = {0}, wipe = {0};
    unsigned wiped_ms = 0;

    BUFFER_BYTES(&colors, PARAMETER_FONT_COLOR_0, read_color(reader));
    BUFFER_BYTES(&colors, PARAMETER_FONT_COLOR_1, read_color(reader));
    while (has_word(reader)) {
        unsigned time_ms = read_number(reader);
        for (const char *letter = read_word(reader); *letter; letter++, time_ms += LETTER_MS) {
            buffer_u8(&text, *letter == '_' ? ' ' : (uint8_t)*letter);
            buffer_duration(&waits, (time_ms - wiped_ms) / GRAPHICS_TICK_MS);
            wiped_ms = time_ms;
        }
    }
    buffer_duration(&wipe, (uint32_t)text.size);
    buffer_take(&wipe, &waits);
    graphics_write_block(object, BLOCK_TEXT, &text);
    graphics_write_block(object, BLOCK_PARAMETER_OVERRIDE, &colors);
    graphics_write_block(object, BLOCK_WIPE_SEQUENCE, &wipe);
}

static void read_content(struct scene_reader *reader, struct buffer *object)
{
    const char *kind = read_word(reader);

    if (strcmp(kind, "text") == 0) {
        read_text(reader, object);
    } else if (strcmp(kind, "bitmap") == 0 || strcmp(kind, "tile") == 0) {
        read_stencil(reader, object, strcmp(kind, "tile") == 0);
    } else if (strcmp(kind, "rectangle") == 0) {
        struct buffer body = {0};
        uint8_t color = read_color(reader);
        copy_size(reader, &body);
        buffer_u8(&body, color);
        graphics_write_block(object, BLOCK_RECTANGLE, &body);
    } else {
        fail(reader, "no such object", kind);
    }
}

static void read_fill(struct scene_reader *reader, struct buffer *body, uint32_t lifetime)
{
    unsigned shutter_in = read_number(reader);
    uint32_t in = read_ticks(reader);
    unsigned shutter_out = read_number(reader);
    uint32_t out = read_ticks(reader);

    buffer_u8(body, shutter_in << 4 | shutter_out);
    buffer_duration(body, in);
    buffer_duration(body, lifetime - in - out);
    buffer_duration(body, out);
}

static enum graphics_block_type read_effect(struct scene_reader *reader, struct buffer *body,
                                            uint32_t lifetime)
{
    const char *kind = read_word(reader);

    if (strcmp(kind, "scroll") == 0) {
        BUFFER_BYTES(body, BANNER_WRAPS, 0);
        buffer_duration(body, reader->writer.size[AXIS_X]);
        BUFFER_BYTES(body, 0, 0);
        buffer_duration(body, read_number(reader) * lifetime * GRAPHICS_TICK_MS / 1000);
        buffer_duration(body, lifetime);
        return BLOCK_BANNER;
    }
    if (strcmp(kind, "blink") == 0) {
        buffer_duration(body, read_ticks(reader));
        buffer_duration(body, read_ticks(reader));
        buffer_u8(body, 0); /* no end */
        return BLOCK_BLINK;
    }
    if (strcmp(kind, "travel") == 0) {
        BUFFER_BYTES(body, 0, 1); /* smoothly, to one point */
        buffer_u8(body, read_number(reader));
        buffer_u8(body, read_number(reader));
        buffer_duration(body, read_ticks(reader));
        return BLOCK_TRAVEL;
    }
    if (strcmp(kind, "fill") != 0)
        fail(reader, "no such effect", kind);
    read_fill(reader, body, lifetime);
    return BLOCK_FILL;
}

static void read_object(struct scene_reader *reader)
{
    uint32_t start = read_ticks(reader);
    uint32_t lifetime = read_ticks(reader);
    read_word(reader); /* "at" */
    uint8_t x = (uint8_t)read_number(reader);
    uint8_t y = (uint8_t)read_number(reader);
    if (start < reader->writer.now)
        fail(reader, "out of order", "this starts before the line above");

    struct buffer object = graphics_begin_object(lifetime, COORDINATE_STANDARD, x, y);
    read_content(reader, &object);
    while (has_word(reader)) {
        struct buffer body = {0};
        enum graphics_block_type type = read_effect(reader, &body, lifetime);
        graphics_write_block(&object, type, &body);
    }
    graphics_add_object(&reader->writer, start, &object);
}

static void read_line(struct scene_reader *reader)
{
    const char *word = read_word(reader);
    struct drawing *drawing = reader->open_drawing;

    if (drawing) {
        if (drawing->height == MOST_ROWS)
            fail(reader, "too many rows", drawing->name);
        snprintf(drawing->rows[drawing->height++], LINE_BYTES, "%s", word);
    } else if (strcmp(word, "picture") == 0) {
        if (reader->drawing_count == MOST_PICTURES)
            fail(reader, "too many pictures", read_word(reader));
        reader->open_drawing = &reader->drawings[reader->drawing_count++];
        snprintf(reader->open_drawing->name, LINE_BYTES, "%s", read_word(reader));
    } else if (strcmp(word, "screen") == 0) {
        reader->writer.size[AXIS_X] = (uint16_t)read_number(reader);
        reader->writer.size[AXIS_Y] = (uint16_t)read_number(reader);
        reader->length_ms = read_number(reader);
        reader->writer.backdrop_color = read_color(reader);
    } else if (strcmp(word, "from") == 0) {
        read_object(reader);
    } else {
        fail(reader, "no such command", word);
    }
}

void scene_write_track(struct buffer *out, const char *path)
{
    FILE *file = fopen(path, "r");
    struct scene_reader *reader = calloc(1, sizeof(*reader));
    if (!file || !reader)
        err(1, "%s", path);
    reader->path = path;
    reader->writer.plane = PLANE_PICTURE;
    reader->writer.style = (struct graphics_style){
        .back_color = {CLEAR, CLEAR}, .transparent_color = CLEAR, .transparent = true};

    for (char line[LINE_BYTES]; fgets(line, sizeof(line), file);) {
        line[strcspn(line, ";")] = '\0';
        reader->rest = line;
        reader->line_number++;
        if (has_word(reader))
            read_line(reader);
        else
            reader->open_drawing = NULL;
    }
    graphics_write_track(out, &reader->writer, reader->length_ms / GRAPHICS_TICK_MS);
    fclose(file);
    free(reader);
}
