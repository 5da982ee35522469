/* Writes a graphics track of one plane. Its text is UTF-8. */
#pragma once

#include "model/graphics.h"
#include "write/bytes.h"

#define GRAPHICS_TICK_MS 10
#define GRAPHICS_FONT_SIZE 12 /* the size that real files have */

/* Set the first four members and leave the rest zeroed. Colours are RGB 3:3:2. */
struct graphics_writer {
    uint16_t size[AXES];
    enum graphics_plane plane;
    uint8_t backdrop_color;
    struct graphics_style style; /* its font, back and transparent colours are every object's */

    uint32_t now; /* in ticks: the start of the last object */
    struct buffer sequence, bitmaps;
    unsigned bitmap_count;
};

/* Appends one part of an object: its type, its size and `body`, which is freed. */
void graphics_write_block(struct buffer *object, enum graphics_block_type type,
                          struct buffer *body);

/* Starts an object, to which its blocks are then appended. Coordinates are from 0 to 255. */
struct buffer graphics_begin_object(uint32_t lifetime, enum coordinate_system x_system, uint8_t x,
                                    uint8_t y);

/* Shows the object from a tick, which must not be before the last one's, and frees it. */
void graphics_add_object(struct graphics_writer *writer, uint32_t start, struct buffer *object);

/* Takes and frees rows of bits, each padded to a whole byte. Returns the bitmap's number. */
uint8_t graphics_add_bitmap(struct graphics_writer *writer, unsigned width, unsigned height,
                            struct buffer *rows);

/* Appends the whole track, which ends at a tick, and frees what the writer holds. */
void graphics_write_track(struct buffer *out, struct graphics_writer *writer, uint32_t end);
