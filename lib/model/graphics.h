/*
 * A graphics track: its codes, and the form that it is read into. Times are in milliseconds,
 * colours are RGB 3:3:2, and each object carries the display parameters that apply to it.
 *
 * Time 0 is the score's start point. The specification only says that tracks start together, but
 * Yamaha's files have graphics as long as from the start point to the stop point.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The last byte of a "Gsq" chunk's name. Lower numbers lie behind higher ones. */
enum graphics_plane {
    PLANE_BACKDROP = 0x00,
    PLANE_PICTURE = 0x10,
    PLANE_TEXT = 0x20,
};

enum graphics_event_type {
    GRAPHICS_NOP = 0x00,
    GRAPHICS_RESET_ORIGIN = 0x01,
    GRAPHICS_BACKDROP_COLOR = 0x20, /* from here on, a size and data follow the type */
    GRAPHICS_OFFSET_ORIGIN = 0x21,
    GRAPHICS_USER_EVENT = 0x22,
    GRAPHICS_DISPLAY_FIRST = 0x40,
    GRAPHICS_DISPLAY_LAST = 0x7f,
};

/* The event type under which "Gdpd" gives the parameters of all types. */
#define GRAPHICS_DEFAULT_TYPE 0x00

enum graphics_block_type {
    BLOCK_TEXT = 0x01,
    BLOCK_BITMAP = 0x02,
    BLOCK_IMAGE = 0x03,
    BLOCK_RECTANGLE = 0x04,
    BLOCK_TEXT_BLOCK = 0x05,
    BLOCK_IMAGE_TILE = 0x06,
    BLOCK_BITMAP_TILE = 0x07,

    BLOCK_PARAMETER_OVERRIDE = 0x80,
    BLOCK_WIPE_TIMING = 0x81,
    BLOCK_WIPE_SEQUENCE = 0x82,
    BLOCK_BANNER = 0x83,
    BLOCK_TRAVEL = 0x84,
    BLOCK_BLINK = 0x85,
    BLOCK_COLOR_BLINK = 0x86,
    BLOCK_FILL = 0x87,
};

enum graphics_parameter {
    PARAMETER_FONT_TYPE = 0x01,
    PARAMETER_FONT_SIZE = 0x02,
    PARAMETER_DIRECTION = 0x03,
    PARAMETER_ATTRIBUTE = 0x04,
    PARAMETER_FONT_COLOR_0 = 0x10,
    PARAMETER_FONT_COLOR_1 = 0x11,
    PARAMETER_EDGE_COLOR_0 = 0x12,
    PARAMETER_EDGE_COLOR_1 = 0x13,
    PARAMETER_BACK_COLOR_0 = 0x14,
    PARAMETER_BACK_COLOR_1 = 0x15,
    PARAMETER_COORDINATES = 0x20,
    PARAMETER_BACKDROP_COLOR = 0x30,
    PARAMETER_TRANSPARENT_COLOR = 0x31,
    PARAMETER_TRANSPARENT_ENABLE = 0x32,
};

enum graphics_axis {
    AXIS_X,
    AXIS_Y,
    AXES,
};

/* A format byte is COORDINATES_FORMAT | x << 2 | y. */
#define COORDINATES_FORMAT 0xf0
#define LAYOUT_MAX 127

enum coordinate_system {
    COORDINATE_STANDARD, /* from the left or top edge */
    COORDINATE_MIRRORED, /* from the right or bottom edge */
    COORDINATE_LAYOUT,   /* 0 to LAYOUT_MAX of the room to spare */
    COORDINATE_UNSPECIFIED,
};

struct graphics_point {
    int16_t value[AXES];
    uint8_t system[AXES]; /* enum coordinate_system */
};

/* The rectangle that standard and mirrored coordinates count from. Size 0: the screen. */
struct graphics_origin {
    struct graphics_point position;
    uint16_t size[AXES];
};

struct graphics_style {
    uint8_t font_type, font_size;
    bool vertical;
    uint8_t font_color[2], back_color[2]; /* before and after a wipe */
    uint8_t system[AXES];                 /* for coordinates that name none */
    uint8_t transparent_color;
    bool transparent;
};

/* Text is in code points. The user-defined codes of Shift-JIS are added to this. */
#define GRAPHICS_SHIFT_JIS_GLYPHS 0x110000

struct graphics_banner {
    uint16_t window; /* 0: no banner */
    uint16_t period; /* the effective span */
    int16_t start;
    uint16_t distance; /* 0: never stops, and time_ms is that of 100 pixels */
    uint32_t time_ms;
    uint8_t back_color;
    bool vertical, backwards, repeats_before, repeats_after;
};

struct graphics_waypoint {
    struct graphics_point position;
    uint32_t arrival_ms; /* from the object's start */
};

struct graphics_blink {
    uint32_t on_ms, off_ms; /* either 0: no blinking */
    uint16_t changes;       /* 0: no end */
};

/* Named for where the object first appears, or last remains. */
enum graphics_shutter {
    SHUTTER_NONE,
    SHUTTER_LEFT,
    SHUTTER_RIGHT,
    SHUTTER_CENTER_HORIZONTAL,
    SHUTTER_TOP,
    SHUTTER_BOTTOM,
    SHUTTER_CENTER_VERTICAL,
    SHUTTER_LEFT_TOP,
    SHUTTER_LEFT_BOTTOM,
    SHUTTER_RIGHT_TOP,
    SHUTTER_RIGHT_BOTTOM,
    SHUTTER_CENTER,
    SHUTTERS,
};

struct graphics_fill {
    uint8_t in, out; /* enum graphics_shutter */
    uint32_t in_ms, keep_ms, out_ms;
};

struct graphics_effects {
    bool wipes;
    uint32_t wipe_ms;
    const uint32_t *character_wipe_ms; /* from the object's start, rising */
    size_t character_wipe_count;
    const struct graphics_waypoint *waypoints;
    size_t waypoint_count;
    uint32_t travel_step_ms; /* 0: smooth */
    struct graphics_banner banner;
    struct graphics_blink blink, color_blink;
    struct graphics_fill fill;
};

struct graphics_object {
    uint32_t start_ms, end_ms;
    uint32_t offset; /* of its event in the file */
    uint8_t plane;
    uint8_t type; /* enum graphics_block_type */
    struct graphics_style style;
    struct graphics_origin origin;
    struct graphics_point position;

    uint8_t picture;             /* images, bitmaps and tiles: the chunk's number */
    uint8_t color;               /* of a rectangle, or behind a text block */
    uint16_t size[AXES];         /* rectangles and tiles; for tiles 0 is the screen's */
    struct graphics_point phase; /* tiles: where in the object one copy lies */
    const uint32_t *text;
    size_t text_length;
    int16_t block_width; /* 0 or less: added to the screen's */
    uint16_t line_space;

    struct graphics_effects effects;
};

static inline bool graphics_shows_image(const struct graphics_object *object)
{
    return object->type == BLOCK_IMAGE || object->type == BLOCK_IMAGE_TILE;
}

static inline bool graphics_shows_bitmap(const struct graphics_object *object)
{
    return object->type == BLOCK_BITMAP || object->type == BLOCK_BITMAP_TILE;
}

static inline bool graphics_shows_text(const struct graphics_object *object)
{
    return object->type == BLOCK_TEXT || object->type == BLOCK_TEXT_BLOCK;
}

/* The body of an image chunk or a bitmap, not yet decoded. */
struct graphics_picture {
    const uint8_t *data; /* NULL if the track has none of that number */
    size_t size;
};

enum bitmap_type {
    BITMAP_PLAIN,
    BITMAP_RUN_LENGTH,
};

struct graphics_glyph {
    uint8_t font_type, font_size;
    uint32_t code;
    struct graphics_picture bitmap;
};

struct graphics_backdrop {
    uint32_t time_ms;
    uint8_t color;
};

#define GRAPHICS_PICTURE_NUMBERS 256

struct graphics_track {
    uint16_t size[AXES]; /* 0 if the file states none */
    uint8_t code_type;   /* of the text in the file */
    uint32_t length_ms;

    uint8_t backdrop_color; /* until the first change */
    const struct graphics_backdrop *backdrops;
    size_t backdrop_count;

    const struct graphics_object *objects; /* by start, then by offset */
    size_t object_count;

    struct graphics_picture images[GRAPHICS_PICTURE_NUMBERS], bitmaps[GRAPHICS_PICTURE_NUMBERS];
    const struct graphics_glyph *glyphs; /* in the order of graphics_glyph_compare() */
    size_t glyph_count;
};

/* For qsort() and bsearch() on glyphs: by font type, size and code. */
int graphics_glyph_compare(const void *a, const void *b);
