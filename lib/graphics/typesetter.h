/*
 * Sets text as a handset does: each character has a cell of the font size or of half its width,
 * whatever font draws it. So a file's layout is the same on every system.
 */
#pragma once

#include "graphics/font.h"
#include "graphics/sprite.h"

struct typesetter {
    const struct graphics_track *track;
    const struct sprite *own_glyphs; /* one for each of the track's glyphs */
    const char *family;
    struct fonts *fonts;   /* opened for the first character that needs them; the caller closes */
    uint32_t missing_code; /* the first character that no font had, or 0 */
};

struct cell {
    int start[AXES], size[AXES];
};

/* Makes the stencil of a text or text block; or none, if the specification says to ignore it. */
int typesetter_set(struct typesetter *typesetter, struct sprite *sprite,
                   const struct graphics_object *object, const int screen[AXES], size_t *budget,
                   struct smaf_error *error);

/* Whether the character is as wide as it is high. */
bool character_is_wide(const struct typesetter *typesetter, uint32_t code);

/* How far the character moves the pen along its line. */
int character_advance(const struct typesetter *typesetter, const struct graphics_style *style,
                      uint32_t code);

/* Adds STENCIL_INK to the character's pixels in a cell that lies within the sprite. */
int character_draw(struct typesetter *typesetter, const struct graphics_style *style, uint32_t code,
                   struct sprite *sprite, const struct cell *cell);
