#include "tools/smafview/canvas.h"

#include <string.h>

#include "base/macros.h"
#include "base/text.h"
#include "tools/smafview/typeface.h"

static const int pixel_sizes[TEXT_SIZES] = {[TEXT_SMALL] = 14, [TEXT_LARGE] = 24};

void canvas_fill(struct canvas *canvas, int x, int y, int width, int height, uint32_t color)
{
    for (int row = MAX(y, 0); row < MIN(y + height, CANVAS_HEIGHT); row++)
        for (int column = MAX(x, 0); column < MIN(x + width, CANVAS_WIDTH); column++)
            canvas->pixels[row][column] = color;
}

static uint32_t blend(uint32_t under, uint32_t over, unsigned coverage)
{
    uint32_t mixed = 0;

    for (int shift = 0; shift < 24; shift += 8)
        mixed |=
            ((under >> shift & 0xFF) * (255 - coverage) + (over >> shift & 0xFF) * coverage) / 255
            << shift;
    return mixed;
}

static void draw_glyph(struct canvas *canvas, const struct typeface_glyph *glyph, int left, int top,
                       uint32_t color)
{
    for (int y = MAX(-top, 0); y < MIN(glyph->height, CANVAS_HEIGHT - top); y++) {
        for (int x = MAX(-left, 0); x < MIN(glyph->width, CANVAS_WIDTH - left); x++) {
            uint32_t *pixel = &canvas->pixels[top + y][left + x];
            *pixel = blend(*pixel, color, glyph->coverage[y * glyph->width + x]);
        }
    }
}

void canvas_write(struct canvas *canvas, enum text_size size, int x, int y, uint32_t color,
                  const char *text)
{
    char line[512];

    if (!canvas->typefaces[size])
        canvas->typefaces[size] = typeface_open(pixel_sizes[size]);
    text_copy_safe(line, sizeof(line), text);
    const char *at = line, *end = strchr(line, '\0');
    while (canvas->typefaces[size] && at < end && x < CANVAS_WIDTH) {
        const struct typeface_glyph *glyph =
            typeface_glyph(canvas->typefaces[size], utf8_next(&at, end));
        if (!glyph)
            return;
        draw_glyph(canvas, glyph, x + glyph->left, y - glyph->top, color);
        x += glyph->advance;
    }
}

void canvas_close(struct canvas *canvas)
{
    for (size_t i = 0; i < TEXT_SIZES; i++)
        typeface_close(canvas->typefaces[i]);
}
