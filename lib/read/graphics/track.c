/* A graphics track's header and chunks. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/limits.h"
#include "read/graphics/reader.h"
#include "read/smaf/handy.h"
#include "read/smaf/track.h"

#define COLOR_TYPE_DIRECT 0x00
#define COLOR_TYPE_INDEXED 0x01

/* For a file that leaves its defaults out: black text that turns red, on white. */
#define WHITE 0xff
static const struct graphics_style plain_style = {
    .font_size = 12,
    .font_color = {0x00, 0xe0},
    .back_color = {WHITE, WHITE},
};

/* A graphics track has five time bases more than a score: 60 to 100 ms. */
static uint32_t tick_ms_of(uint8_t code)
{
    return code >= 0x14 && code <= 0x18 ? 60 + 10 * (code - 0x14u) : time_base_ms(code);
}

/* The specification leaves these open. Yamaha's tools write a tag, a size and a value for each. */
static void read_options(struct graphics_reader *state, struct reader options)
{
    while (reader_left(&options) > 0) {
        const uint8_t *tag = reader_bytes(&options, 2);
        struct reader value = reader_take(&options, reader_u8(&options));
        uint16_t width = reader_u16(&value), height = reader_u16(&value);
        if (options.failed || value.failed || memcmp(tag, "RS", 2) != 0)
            continue;
        if (width > LIMIT_SCREEN_SIDE || height > LIMIT_SCREEN_SIDE)
            document_warn(state->document, "the screen of %u x %u is cut to the limit of %d x %d",
                          width, height, LIMIT_SCREEN_SIDE, LIMIT_SCREEN_SIDE);
        state->track->size[AXIS_X] = MIN(width, LIMIT_SCREEN_SIDE);
        state->track->size[AXIS_Y] = MIN(height, LIMIT_SCREEN_SIDE);
    }
}

static bool read_header(struct graphics_reader *state, struct reader *body)
{
    size_t offset = reader_offset(body);
    uint8_t format = reader_u8(body);
    reader_u8(body); /* the player type */
    state->track->code_type = reader_u8(body);
    uint8_t color_type = reader_u8(body);
    state->tick_ms = tick_ms_of(reader_u8(body));
    struct reader options = reader_take(body, reader_u8(body));

    const char *fault = NULL;
    if (body->failed)
        fault = "its header is cut short";
    else if (format != FORMAT_HANDY_PHONE)
        fault = "its format is unknown";
    else if (state->tick_ms == 0)
        fault = "its time base is unknown";
    if (fault) {
        document_warn(state->document, "the graphics track at byte %zu is skipped: %s", offset,
                      fault);
        return false;
    }

    if (color_type == COLOR_TYPE_INDEXED)
        document_warn_of(state->document, WARNING_HARMLESS,
                         "the graphics' indexed colours are shown as RGB 3:3:2");
    else if (color_type != COLOR_TYPE_DIRECT)
        document_warn(state->document, "the graphics' colour type %u is reserved", color_type);
    read_options(state, options);
    return true;
}

/* Applies the records of the default type to `defaults`, or if that is NULL all the others. */
static void read_definitions(struct graphics_reader *state, struct reader records,
                             struct graphics_style *defaults)
{
    while (reader_left(&records) > 0) {
        size_t offset = reader_offset(&records);
        struct reader record = reader_take(&records, handy_read_ticks(&records));
        uint8_t type = reader_u8(&record), unused;
        if (records.failed)
            document_warn(state->document, "the display parameters at byte %zu are cut short",
                          offset);
        else if (defaults && type == GRAPHICS_DEFAULT_TYPE)
            graphics_read_parameters(state, record, defaults, &state->track->backdrop_color);
        else if (!defaults && type >= GRAPHICS_DISPLAY_FIRST && type <= GRAPHICS_DISPLAY_LAST)
            graphics_read_parameters(state, record, &state->styles[type - GRAPHICS_DISPLAY_FIRST],
                                     &unused);
    }
}

static void set_all_styles(struct graphics_reader *state, const struct graphics_style *style)
{
    for (size_t i = 0; i < ARRAY_SIZE(state->styles); i++)
        state->styles[i] = *style;
}

static void read_setup(struct graphics_reader *state, struct reader body)
{
    static const char *const known[] = {"Gdpd", "Gcpd", NULL};
    struct chunk_list list = {body, known, state->document};
    for (struct chunk chunk; chunk_next(&list, &chunk);) {
        if (!chunk_is(&chunk, "Gdpd"))
            continue;
        struct graphics_style defaults = plain_style;
        read_definitions(state, chunk.body, &defaults);
        set_all_styles(state, &defaults);
        read_definitions(state, chunk.body, NULL);
    }
}

struct graphics_picture graphics_keep_picture(struct graphics_reader *state, struct reader data)
{
    size_t size = reader_left(&data);
    uint8_t *copy = document_allocate(state->document, size);
    if (!copy)
        return (struct graphics_picture){0};
    return (struct graphics_picture){memcpy(copy, data.at, size), size};
}

static void read_pictures(struct graphics_reader *state, struct reader body)
{
    static const char *const known[] = {"Gig", "Gbm", "Gln", NULL};
    struct chunk_list list = {body, known, state->document};
    for (struct chunk chunk; chunk_next(&list, &chunk);) {
        uint8_t number = chunk.name[3];
        if (chunk_is(&chunk, "Gig"))
            state->track->images[number] = graphics_keep_picture(state, chunk.body);
        else if (chunk_is(&chunk, "Gbm"))
            state->track->bitmaps[number] = graphics_keep_picture(state, chunk.body);
        else if (chunk_is(&chunk, "Gln"))
            document_warn_of(state->document, WARNING_HARMLESS,
                             "image %u is a link, which is not followed", number);
    }
}

/* Sequences refer to all the other chunks, in whatever order they come. */
static void read_chunks(struct graphics_reader *state, struct reader body)
{
    static const char *const known[] = {"Gtsu", "Gsq", "Gftd", "Gimd", NULL};
    struct chunk chunk;
    for (struct chunk_list list = {body, known, state->document}; chunk_next(&list, &chunk);) {
        if (chunk_is(&chunk, "Gtsu"))
            read_setup(state, chunk.body);
        else if (chunk_is(&chunk, "Gftd"))
            graphics_read_fonts(state, chunk.body);
        else if (chunk_is(&chunk, "Gimd"))
            read_pictures(state, chunk.body);
    }

    bool seen[UINT8_MAX + 1] = {false};
    for (struct chunk_list list = {body, known, state->document}; chunk_next(&list, &chunk);) {
        if (!chunk_is(&chunk, "Gsq"))
            continue;
        uint8_t plane = chunk.name[3];
        if (seen[plane])
            document_warn(state->document, "a second sequence for plane 0x%02x is skipped", plane);
        else
            graphics_read_sequence(state, chunk.body, plane);
        seen[plane] = true;
    }
}

static int compare_objects(const void *a, const void *b)
{
    const struct graphics_object *first = a, *second = b;
    if (first->start_ms != second->start_ms)
        return first->start_ms < second->start_ms ? -1 : 1;
    return (first->offset > second->offset) - (first->offset < second->offset);
}

/* Ends the objects with the track, and drops each that would be one too many. Returns the count. */
static size_t fit_objects(struct graphics_reader *state, struct graphics_object *objects,
                          size_t count)
{
    uint32_t taken_until_ms[LIMIT_OBJECTS_ON_SCREEN] = {0};
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        size_t place = 0;
        while (place < LIMIT_OBJECTS_ON_SCREEN && taken_until_ms[place] > objects[i].start_ms)
            place++;
        if (place == LIMIT_OBJECTS_ON_SCREEN) {
            document_warn(state->document,
                          "objects past the limit of %d on the screen at once are skipped",
                          LIMIT_OBJECTS_ON_SCREEN);
            continue;
        }
        objects[i].end_ms = MIN(objects[i].end_ms, state->track->length_ms);
        taken_until_ms[place] = objects[i].end_ms;
        objects[kept++] = objects[i];
    }
    return kept;
}

/* Moves an array into the document, sorted if there is an order. NULL, with no count, on failure.
 */
static void *keep_array(struct smaf_document *document, struct buffer *array, size_t item_size,
                        int (*compare)(const void *, const void *), size_t *count)
{
    void *kept = array->size ? document_allocate(document, array->size) : NULL;
    if (kept) {
        memcpy(kept, array->data, array->size);
        *count = array->size / item_size;
    }
    buffer_free(array);
    if (kept && compare)
        qsort(kept, *count, item_size, compare);
    return kept;
}

void graphics_read(struct smaf_document *document, struct reader body)
{
    struct graphics_track header = {.backdrop_color = WHITE};
    struct graphics_reader state = {.document = document, .track = &header};
    if (!read_header(&state, &body))
        return;

    struct graphics_track *track = document_allocate(document, sizeof(*track));
    if (!track)
        return;
    *track = header;
    state.track = document->graphics = track;
    set_all_styles(&state, &plain_style);
    read_chunks(&state, body);
    graphics_decode_texts(&state);

    track->backdrops = keep_array(document, &state.backdrops, sizeof(*track->backdrops), NULL,
                                  &track->backdrop_count);
    track->glyphs = keep_array(document, &state.glyphs, sizeof(*track->glyphs),
                               graphics_glyph_compare, &track->glyph_count);
    size_t count = 0;
    struct graphics_object *objects =
        keep_array(document, &state.objects, sizeof(*objects), compare_objects, &count);
    track->objects = objects;
    track->object_count = fit_objects(&state, objects, count);
}
