/* Pixels are 0xAARRGGBB. The format's colours are RGB 3:3:2. */
#pragma once

#include <stdint.h>

#define COLOR_OPAQUE 0xff000000u
/* The bits of a pixel that its 3:3:2 colour keeps. */
#define COLOR_332_BITS 0x00e0e0c0u

/* The levels of each component are spread evenly from 0 to 255. */
static inline uint32_t color_expand(uint8_t color)
{
    uint32_t red = ((color >> 5) * 255u + 3) / 7;
    uint32_t green = ((color >> 2 & 7) * 255u + 3) / 7;
    uint32_t blue = (color & 3) * 85u;
    return COLOR_OPAQUE | red << 16 | green << 8 | blue;
}

static inline uint8_t color_reduce(uint32_t pixel)
{
    return (uint8_t)((pixel >> 16 & 0xe0) | (pixel >> 11 & 0x1c) | (pixel >> 6 & 0x03));
}
