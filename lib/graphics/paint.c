/* Scene to pixels: each object, from back to front, in runs along its rows. */
#include <limits.h>

#include "base/macros.h"
#include "graphics/color.h"
#include "graphics/effect.h"
#include "graphics/renderer.h"

#define TRANSPARENT 0u
#define NO_KEY UINT32_MAX

/* One object, ready to be painted. */
struct brush {
    const struct graphics_object *object;
    const struct placement *placement;
    struct content content;
    bool is_image;
    uint32_t key;          /* the transparent colour's COLOR_332_BITS, or NO_KEY */
    uint32_t own_color;    /* of a rectangle, or behind a text block */
    uint32_t gap_color;    /* where a banner has no content */
    uint32_t colors[2][2]; /* by whether wiped, then by STENCIL_INK */
};

/* Pixels that are next to each other both on the screen and in the sprite. */
struct pixel_run {
    int source; /* or RUN_GAP */
    int length;
};

#define RUN_GAP (-1)

static uint32_t resolve_color(const struct graphics_style *style, uint8_t color)
{
    return style->transparent && color == style->transparent_color ? TRANSPARENT
                                                                   : color_expand(color);
}

static struct brush make_brush(const struct smaf_graphics *graphics,
                               const struct placement *placement)
{
    const struct graphics_object *object = &graphics->track->objects[placement->object];
    const struct graphics_style *style = &object->style;
    struct brush brush = {
        .object = object,
        .placement = placement,
        .content = scene_content(graphics, placement->object),
        .is_image = graphics_shows_image(object),
        .key =
            style->transparent ? color_expand(style->transparent_color) & COLOR_332_BITS : NO_KEY,
        .own_color = resolve_color(style, object->color),
    };
    for (uint32_t wiped = 0; wiped < 2; wiped++) {
        uint32_t set = wiped ^ placement->inverted;
        brush.colors[wiped][0] = resolve_color(style, style->back_color[set]);
        brush.colors[wiped][STENCIL_INK] = resolve_color(style, style->font_color[set]);
    }
    brush.gap_color = brush.is_image || object->type == BLOCK_RECTANGLE
                          ? resolve_color(style, object->effects.banner.back_color)
                          : brush.colors[placement->wiped == EFFECT_ALL_WIPED][0];
    return brush;
}

static int modulo(int value, int period)
{
    int rest = value % period;
    return rest < 0 ? rest + period : rest;
}

/* The run of content at a point of the endless strip that a banner's window moves along. */
static struct pixel_run banner_run(const struct graphics_banner *banner, int size, int point)
{
    int period = MAX(banner->period, size);
    if (point < 0 && !banner->repeats_before)
        return (struct pixel_run){RUN_GAP, -point};
    if (point >= period && !banner->repeats_after)
        return (struct pixel_run){RUN_GAP, INT_MAX};

    point = modulo(point, period);
    return point < size ? (struct pixel_run){point, size - point}
                        : (struct pixel_run){RUN_GAP, period - point};
}

/* The run that starts at this coordinate of the screen. */
static struct pixel_run run_at(const struct brush *brush, enum graphics_axis axis, int coordinate)
{
    const struct graphics_banner *banner = &brush->object->effects.banner;
    const struct content *content = &brush->content;
    struct pixel_run run = {coordinate - brush->placement->position[axis], INT_MAX};

    if (banner->window != 0 && banner->vertical == (axis == AXIS_Y))
        run = banner_run(banner, content->size[axis], run.source + brush->placement->scroll);
    if (run.source != RUN_GAP && content->sprite) {
        int size = content->sprite->size[axis];
        run.source = modulo(run.source - content->phase[axis], size);
        run.length = MIN(run.length, size - run.source);
    }
    return run;
}

/* Four pixels at a time, in whatever vector instructions the processor always has. */
typedef uint32_t quad __attribute__((vector_size(16), aligned(4), may_alias));

static void paint_color(uint32_t *out, int count, uint32_t color)
{
    if (color == TRANSPARENT)
        return;
    int i = 0;
    for (; i + 4 <= count; i += 4)
        *(quad *)(out + i) = (quad){color, color, color, color};
    for (; i < count; i++)
        out[i] = color;
}

static void paint_keyed(uint32_t *out, const uint32_t *in, int count, uint32_t key)
{
    int i = 0;
    for (; i + 4 <= count; i += 4) {
        quad front = *(const quad *)(in + i), back = *(quad *)(out + i);
        quad clear = (quad)((front & COLOR_332_BITS) == key);
        *(quad *)(out + i) = (back & clear) | (front & ~clear);
    }
    for (; i < count; i++) {
        if ((in[i] & COLOR_332_BITS) != key)
            out[i] = in[i];
    }
}

static uint32_t blend(uint32_t front, uint32_t back)
{
    uint32_t alpha = front >> 24, result = COLOR_OPAQUE;
    for (int shift = 0; shift < 24; shift += 8) {
        uint32_t sum = (front >> shift & 0xff) * alpha + (back >> shift & 0xff) * (255 - alpha);
        result |= (sum + 127) / 255 << shift;
    }
    return result;
}

static void paint_blended(uint32_t *out, const uint32_t *in, int count, uint32_t key)
{
    for (int i = 0; i < count; i++) {
        if (in[i] >> 24 != 0 && (in[i] & COLOR_332_BITS) != key)
            out[i] = in[i] >= COLOR_OPAQUE ? in[i] : blend(in[i], out[i]);
    }
}

static void paint_stencil(uint32_t *out, const uint32_t *in, int count, const struct brush *brush)
{
    uint32_t wiped = brush->placement->wiped;
    for (int i = 0; i < count; i++) {
        uint32_t color = in[i] == STENCIL_BLOCK
                             ? brush->own_color
                             : brush->colors[in[i] >> 1 < wiped][in[i] & STENCIL_INK];
        if (color != TRANSPARENT)
            out[i] = color;
    }
}

static void paint_run(uint32_t *out, int count, const struct brush *brush, int x, int y)
{
    const struct sprite *sprite = brush->content.sprite;
    if (x == RUN_GAP || y == RUN_GAP) {
        paint_color(out, count, brush->gap_color);
        return;
    }
    if (!sprite) {
        paint_color(out, count, brush->own_color);
        return;
    }

    const uint32_t *in = sprite->pixels + y * sprite->size[AXIS_X] + x;
    if (!brush->is_image)
        paint_stencil(out, in, count, brush);
    else if (sprite->has_alpha)
        paint_blended(out, in, count, brush->key);
    else
        paint_keyed(out, in, count, brush->key);
}

static void paint_object(const struct brush *brush, uint32_t *pixels, size_t pitch)
{
    const int *start = brush->placement->start, *end = brush->placement->end;
    for (int x = start[AXIS_X]; x < end[AXIS_X];) {
        struct pixel_run columns = run_at(brush, AXIS_X, x);
        int count = MIN(columns.length, end[AXIS_X] - x);

        for (int y = start[AXIS_Y]; y < end[AXIS_Y];) {
            struct pixel_run rows = run_at(brush, AXIS_Y, y);
            for (int i = 0; i < rows.length && y < end[AXIS_Y]; i++, y++)
                paint_run(pixels + (size_t)y * pitch + x, count, brush, columns.source,
                          rows.source == RUN_GAP ? RUN_GAP : rows.source + i);
        }
        x += count;
    }
}

void scene_paint(const struct scene *scene, const struct smaf_graphics *graphics, uint32_t *pixels,
                 size_t stride)
{
    size_t pitch = stride / sizeof(*pixels);
    for (size_t y = 0; y < (size_t)graphics->screen[AXIS_Y]; y++)
        paint_color(pixels + y * pitch, graphics->screen[AXIS_X],
                    color_expand(scene->backdrop_color));

    for (size_t i = 0; i < scene->count; i++) {
        struct brush brush = make_brush(graphics, &scene->placements[i]);
        paint_object(&brush, pixels, pitch);
    }
}
