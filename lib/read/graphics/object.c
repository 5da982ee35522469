/* A display event: its position, its parameters and the object that it shows. */
#include "read/graphics/reader.h"
#include "read/smaf/handy.h"

#define COORDVAL_LONG 0xe0 /* from here on, the first of two bytes */
#define COORDVAL_SIGN 0x800

int16_t graphics_read_coordval(struct reader *data)
{
    int first = reader_u8(data);
    if (first < COORDVAL_LONG)
        return (int16_t)first;
    int bits = (first & 0x0f) << 8 | reader_u8(data);
    return (int16_t)((bits ^ COORDVAL_SIGN) - COORDVAL_SIGN);
}

static void set_systems(uint8_t system[AXES], uint8_t format)
{
    const uint8_t named[AXES] = {format >> 2 & 3, format & 3};
    for (int axis = 0; axis < AXES; axis++) {
        if (named[axis] != COORDINATE_UNSPECIFIED)
            system[axis] = named[axis];
    }
}

/* A layout ratio is below 128, so it reads as a coordval does. */
struct graphics_point graphics_read_point(struct reader *data, uint8_t system[AXES])
{
    if (reader_peek(data) >= COORDINATES_FORMAT)
        set_systems(system, reader_u8(data));

    struct graphics_point point;
    for (int axis = 0; axis < AXES; axis++) {
        point.value[axis] = graphics_read_coordval(data);
        point.system[axis] = system[axis];
    }
    return point;
}

void graphics_read_parameters(struct graphics_reader *state, struct reader data,
                              struct graphics_style *style, uint8_t *backdrop)
{
    while (reader_left(&data) >= 2) {
        uint8_t parameter = reader_u8(&data), value = reader_u8(&data);
        switch (parameter) {
        case PARAMETER_FONT_TYPE:
            style->font_type = value;
            break;
        case PARAMETER_FONT_SIZE:
            style->font_size = value != 0 ? value : style->font_size;
            break;
        case PARAMETER_DIRECTION:
            style->vertical = value != 0;
            break;
        case PARAMETER_FONT_COLOR_0:
        case PARAMETER_FONT_COLOR_1:
            style->font_color[parameter - PARAMETER_FONT_COLOR_0] = value;
            break;
        case PARAMETER_BACK_COLOR_0:
        case PARAMETER_BACK_COLOR_1:
            style->back_color[parameter - PARAMETER_BACK_COLOR_0] = value;
            break;
        case PARAMETER_COORDINATES:
            set_systems(style->system, value);
            break;
        case PARAMETER_BACKDROP_COLOR:
            *backdrop = value;
            break;
        case PARAMETER_TRANSPARENT_COLOR:
            style->transparent_color = value;
            break;
        case PARAMETER_TRANSPARENT_ENABLE:
            style->transparent = value != 0;
            break;
        case PARAMETER_ATTRIBUTE:
        case PARAMETER_EDGE_COLOR_0:
        case PARAMETER_EDGE_COLOR_1:
            break; /* the specification keeps these for the future */
        default:
            document_warn(state->document, "the display parameter 0x%02x is unknown", parameter);
        }
    }
}

static void read_size(struct reader *data, struct graphics_object *object)
{
    for (int axis = 0; axis < AXES; axis++)
        object->size[axis] = (uint16_t)handy_read_ticks(data);
}

/* Reads all but the text, which is then what is left of `data`. */
static void read_primary(struct reader *data, struct graphics_object *object)
{
    uint8_t system[AXES] = {object->style.system[AXIS_X], object->style.system[AXIS_Y]};
    switch (object->type) {
    case BLOCK_BITMAP:
    case BLOCK_IMAGE:
        object->picture = reader_u8(data);
        break;
    case BLOCK_RECTANGLE:
        read_size(data, object);
        object->color = reader_u8(data);
        break;
    case BLOCK_TEXT_BLOCK:
        object->block_width = graphics_read_coordval(data);
        object->line_space = (uint16_t)handy_read_ticks(data);
        object->color = reader_u8(data);
        break;
    case BLOCK_IMAGE_TILE:
    case BLOCK_BITMAP_TILE:
        object->picture = reader_u8(data);
        read_size(data, object);
        object->phase = graphics_read_point(data, system);
        break;
    default:
        break;
    }
}

/* The first sub-block of each type. */
struct blocks {
    uint8_t primary_type; /* 0 if there is none that is known */
    struct reader primary;
    struct reader auxiliary[BLOCK_FILL - BLOCK_PARAMETER_OVERRIDE + 1]; /* `at` is NULL if absent */
};

static void find_blocks(struct graphics_reader *state, struct reader *data, struct blocks *blocks)
{
    while (reader_left(data) > 0) {
        uint8_t type = reader_u8(data);
        struct reader body = reader_take(data, handy_read_ticks(data));
        if (type >= BLOCK_PARAMETER_OVERRIDE && type <= BLOCK_FILL) {
            if (!blocks->auxiliary[type - BLOCK_PARAMETER_OVERRIDE].at)
                blocks->auxiliary[type - BLOCK_PARAMETER_OVERRIDE] = body;
        } else if (type < BLOCK_TEXT || type > BLOCK_BITMAP_TILE) {
            if (!data->failed)
                document_warn(state->document, "the graphics sub-block 0x%02x is unknown", type);
        } else if (blocks->primary_type == 0) {
            blocks->primary_type = type;
            blocks->primary = body;
        }
    }
}

static bool skip(struct graphics_reader *state, const struct graphics_object *object,
                 const char *cause)
{
    document_warn(state->document, "the graphics event at byte %u is skipped: %s", object->offset,
                  cause);
    return false;
}

static bool read_blocks(struct graphics_reader *state, struct blocks *blocks,
                        struct graphics_object *object)
{
    object->type = blocks->primary_type;
    read_primary(&blocks->primary, object);
    bool failed = blocks->primary.failed;
    for (int type = BLOCK_WIPE_TIMING; type <= BLOCK_FILL; type++) {
        struct reader *body = &blocks->auxiliary[type - BLOCK_PARAMETER_OVERRIDE];
        if (body->at)
            graphics_read_effect(state, (uint8_t)type, body, object);
        failed |= body->failed;
    }

    if (failed)
        return skip(state, object, "it is cut short");
    if (graphics_shows_image(object) && !state->track->images[object->picture].data)
        return skip(state, object, "its image is missing");
    if (graphics_shows_bitmap(object) && !state->track->bitmaps[object->picture].data)
        return skip(state, object, "its bitmap is missing");
    if (object->type == BLOCK_RECTANGLE)
        return object->size[AXIS_X] != 0 && object->size[AXIS_Y] != 0;
    return !graphics_shows_text(object) || graphics_note_text(state, blocks->primary, object);
}

bool graphics_read_object(struct graphics_reader *state, struct reader data,
                          struct graphics_object *object)
{
    object->end_ms = object->start_ms + graphics_read_ms(state, &data);

    /* An override applies to the position before it, which is therefore read again. */
    struct reader position = data;
    uint8_t unused[AXES] = {0};
    graphics_read_point(&data, unused);

    struct blocks blocks = {0};
    find_blocks(state, &data, &blocks);
    if (data.failed)
        return skip(state, object, "it is cut short");
    if (blocks.primary_type == 0)
        return skip(state, object, "it has no known object");

    if (blocks.auxiliary[0].at)
        graphics_read_parameters(state, blocks.auxiliary[0], &object->style, unused);
    object->position = graphics_read_point(&position, object->style.system);
    return read_blocks(state, &blocks, object);
}
