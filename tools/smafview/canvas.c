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

/* The glyph of the character at `*text`, which is moved past it. NULL at the end. */
static const struct typeface_glyph *next_glyph(struct canvas *canvas, enum text_size size,
                                               const char **text)
{
    if (!canvas->typefaces[size])
        canvas->typefaces[size] = typeface_open(pixel_sizes[size]);
    if (!canvas->typefaces[size] || !**text)
        return NULL;
    uint32_t character = utf8_next(text, *text + strnlen(*text, UTF8_MAX_BYTES));
    return typeface_glyph(canvas->typefaces[size], unicode_is_control(character) ? ' ' : character);
}

void canvas_write(struct canvas *canvas, enum text_size size, int x, int y, uint32_t color,
                  const char *text)
{
    const struct typeface_glyph *glyph;

    for (; x < CANVAS_WIDTH && (glyph = next_glyph(canvas, size, &text)); x += glyph->advance)
        draw_glyph(canvas, glyph, x + glyph->left, y - glyph->top, color);
}

static int measure_word(struct canvas *canvas, const char *text)
{
    const struct typeface_glyph *glyph;
    int width = 0;

    while (*text != ' ' && (glyph = next_glyph(canvas, TEXT_SMALL, &text)))
        width += glyph->advance;
    return width;
}

void canvas_write_paragraph(struct canvas *canvas, int margin, int y, uint32_t color,
                            const char *text)
{
    const struct typeface_glyph *glyph;

    for (int x = margin; (glyph = next_glyph(canvas, TEXT_SMALL, &text));) {
        draw_glyph(canvas, glyph, x + glyph->left, y - glyph->top, color);
        x += glyph->advance;
        if (x + (glyph->character == ' ' ? measure_word(canvas, text) : 0) >
            CANVAS_WIDTH - margin) {
            x = margin;
            y += pixel_sizes[TEXT_SMALL] * 3 / 2;
        }
    }
}

void canvas_close(struct canvas *canvas)
{
    for (size_t i = 0; i < TEXT_SIZES; i++)
        typeface_close(canvas->typefaces[i]);
}
