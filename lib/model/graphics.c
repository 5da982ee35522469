#include "model/graphics.h"

static uint64_t glyph_key(const struct graphics_glyph *glyph)
{
    return (uint64_t)glyph->font_type << 40 | (uint64_t)glyph->font_size << 32 | glyph->code;
}

int graphics_glyph_compare(const void *a, const void *b)
{
    return (glyph_key(a) > glyph_key(b)) - (glyph_key(a) < glyph_key(b));
}
