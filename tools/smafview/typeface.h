/* Glyphs of one size, each from the first of the system's fonts that has it. */
#pragma once

#include <stdint.h>

struct typeface;

struct typeface_glyph {
    uint32_t character;
    int left, top; /* of the picture, from the pen on the baseline; `top` counts upwards */
    int width, height, advance;
    uint8_t *coverage; /* from 0 to 255, row by row */
};

/* NULL if memory runs out. */
struct typeface *typeface_open(int pixel_size);

/* NULL is allowed. */
void typeface_close(struct typeface *typeface);

/* It lasts until the next call, and is blank if no font has it. NULL if memory runs out. */
const struct typeface_glyph *typeface_glyph(struct typeface *typeface, uint32_t character);
