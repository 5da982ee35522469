/* One character in its cell: from the file's own glyphs, else from the system's fonts. */
#include <errno.h>
#include <stdlib.h>

#include "base/macros.h"
#include "graphics/typesetter.h"
#include "read/charset.h"

struct range {
    uint32_t first, last;
};

#define IN_RANGES(code, ranges) in_ranges(code, ranges, ARRAY_SIZE(ranges))

/* ASCII, with the yen sign and overline that Shift-JIS has in it, and the half-width forms. */
static const struct range always_narrow[] = {
    {0x0000, 0x007f}, {0x00a5, 0x00a5}, {0x203e, 0x203e}, {0x20a9, 0x20a9}, {0xff61, 0xffdf}};

/* Alphabets and their punctuation. The East Asian encodings give them two bytes and a full cell. */
static const struct range alphabetic[] = {{0x0080, 0x10ff}, {0x1e00, 0x215f}};

static const struct range user_defined[] = {{0xe000, 0xf8ff}, {0xf0000, UINT32_MAX}};

static const struct range blank[] = {{0x0000, 0x0020}, {0x007f, 0x00a0}, {0x3000, 0x3000}};

/* In vertical text dashes, ellipses and brackets are turned, and stops go to the upper right. */
static const struct range turned[] = {
    {0x2014, 0x2015}, {0x2025, 0x2026}, {0x3008, 0x3011}, {0x3014, 0x301c}, {0x30fc, 0x30fc},
    {0xff08, 0xff09}, {0xff0d, 0xff0d}, {0xff3b, 0xff3b}, {0xff3d, 0xff3d}, {0xff5b, 0xff5e}};
static const struct range stops[] = {{0x3001, 0x3002}, {0xff0c, 0xff0c}, {0xff0e, 0xff0e}};

static bool in_ranges(uint32_t code, const struct range *ranges, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (code >= ranges[i].first && code <= ranges[i].last)
            return true;
    }
    return false;
}

/* The same code point has different shapes in these four. */
static const char *east_asian_language(uint8_t code_type)
{
    switch (code_type) {
    case CODE_SHIFT_JIS:
        return "ja";
    case CODE_EUC_KR:
        return "ko";
    case CODE_HZ:
        return "zh-cn";
    case CODE_BIG5:
        return "zh-tw";
    default:
        return NULL;
    }
}

bool character_is_wide(const struct typesetter *typesetter, uint32_t code)
{
    if (IN_RANGES(code, alphabetic) && !east_asian_language(typesetter->track->code_type))
        return false;
    return !IN_RANGES(code, always_narrow);
}

static const struct sprite *find_own_glyph(const struct typesetter *typesetter,
                                           const struct graphics_style *style, uint32_t code)
{
    const struct graphics_track *track = typesetter->track;
    if (track->glyph_count == 0)
        return NULL;

    struct graphics_glyph key = {
        .font_type = style->font_type, .font_size = style->font_size, .code = code};
    const struct graphics_glyph *found =
        bsearch(&key, track->glyphs, track->glyph_count, sizeof(key), graphics_glyph_compare);
    const struct sprite *sprite = found ? &typesetter->own_glyphs[found - track->glyphs] : NULL;
    return sprite && sprite->pixels ? sprite : NULL;
}

int character_advance(const struct typesetter *typesetter, const struct graphics_style *style,
                      uint32_t code)
{
    const struct sprite *own = find_own_glyph(typesetter, style, code);
    if (own)
        return own->size[style->vertical ? AXIS_Y : AXIS_X];
    if (style->vertical || character_is_wide(typesetter, code))
        return style->font_size;
    return (style->font_size + 1) / 2;
}

static void ink(struct sprite *sprite, const struct cell *cell, int x, int y)
{
    if (x < 0 || x >= cell->size[AXIS_X] || y < 0 || y >= cell->size[AXIS_Y])
        return;
    int row = cell->start[AXIS_Y] + y;
    sprite->pixels[row * sprite->size[AXIS_X] + cell->start[AXIS_X] + x] |= STENCIL_INK;
}

static void draw_own_glyph(const struct sprite *own, struct sprite *sprite, const struct cell *cell)
{
    for (int y = 0; y < MIN(own->size[AXIS_Y], cell->size[AXIS_Y]); y++) {
        for (int x = 0; x < MIN(own->size[AXIS_X], cell->size[AXIS_X]); x++) {
            if (own->pixels[y * own->size[AXIS_X] + x])
                ink(sprite, cell, x, y);
        }
    }
}

/* Where a pixel's edge lands when a cell of size `from` is scaled to size `to`. */
static int scale_edge(int edge, int from, int to)
{
    return edge < 0 ? edge : (edge * to + from / 2) / from;
}

/* Each pixel becomes at least one, so no stroke is lost in a smaller cell. */
static void ink_scaled(const struct font_glyph *glyph, int x, int y, bool turn,
                       struct sprite *sprite, const struct cell *cell)
{
    int width = cell->size[AXIS_X], height = cell->size[AXIS_Y];
    if (x >= glyph->design_width || y >= glyph->design_height)
        return;
    int left = MIN(scale_edge(x, glyph->design_width, width), width - 1);
    int top = MIN(scale_edge(y, glyph->design_height, height), height - 1);
    int right = MAX(scale_edge(x + 1, glyph->design_width, width), left + 1);
    int bottom = MAX(scale_edge(y + 1, glyph->design_height, height), top + 1);

    for (int row = top; row < bottom; row++) {
        for (int column = left; column < right; column++)
            ink(sprite, cell, turn ? width - 1 - row : column, turn ? column : row);
    }
}

static void draw_font_glyph(const struct font_glyph *glyph, bool turn, struct sprite *sprite,
                            const struct cell *cell)
{
    for (int row = 0; row < glyph->height; row++) {
        for (int column = 0; column < glyph->width; column++) {
            if (glyph->bits[row * glyph->pitch + column / 8] & 0x80 >> column % 8)
                ink_scaled(glyph, glyph->left + column, glyph->top + row, turn, sprite, cell);
        }
    }
}

static void draw_empty_box(struct sprite *sprite, const struct cell *cell)
{
    int right = cell->size[AXIS_X] - 2, bottom = cell->size[AXIS_Y] - 2;
    for (int y = 1; y <= bottom; y++) {
        for (int x = 0; x <= right; x++) {
            if (x == 0 || x == right || y == 1 || y == bottom)
                ink(sprite, cell, x, y);
        }
    }
}

int character_draw(struct typesetter *typesetter, const struct graphics_style *style, uint32_t code,
                   struct sprite *sprite, const struct cell *cell)
{
    const struct sprite *own = find_own_glyph(typesetter, style, code);
    if (own)
        draw_own_glyph(own, sprite, cell);
    if (own || IN_RANGES(code, user_defined) || IN_RANGES(code, blank))
        return 0;

    if (!typesetter->fonts && fonts_open(&typesetter->fonts, typesetter->family,
                                         east_asian_language(typesetter->track->code_type)) < 0)
        return -ENOMEM;

    struct font_glyph glyph;
    if (fonts_render(typesetter->fonts, code, cell->size[AXIS_X], cell->size[AXIS_Y], &glyph) < 0) {
        if (typesetter->missing_code == 0)
            typesetter->missing_code = code;
        draw_empty_box(sprite, cell);
        return 0;
    }
    if (style->vertical && IN_RANGES(code, stops)) {
        glyph.left += glyph.design_width / 2;
        glyph.top -= glyph.design_height / 2;
    }
    draw_font_glyph(&glyph, style->vertical && IN_RANGES(code, turned), sprite, cell);
    return 0;
}
