/* The system's fonts, found by fontconfig and drawn by FreeType in one bit, without smoothing. */
#pragma once

#include <stdint.h>

struct fonts;

/* Rows of bits, leftmost in the high bit, and where they lie in the character's cell. */
struct font_glyph {
    const uint8_t *bits;
    int width, height, pitch;
    int left, top;
    int design_width, design_height; /* of that cell; the caller scales it to its own */
};

/* `family` and `language` say which fonts come first; each may be NULL. Fails with -ENOMEM. */
int fonts_open(struct fonts **fonts, const char *family, const char *language);

/* NULL is allowed. */
void fonts_close(struct fonts *fonts);

/*
 * Draws a character for a cell of the given size, with the first font that has it and fits. The
 * glyph lasts until the next call. -ENOENT if there is no such font.
 */
int fonts_render(struct fonts *fonts, uint32_t code, int width, int height,
                 struct font_glyph *glyph);
