/*
 * The inside of a renderer. A frame is made in two steps: time gives a scene, which says where each
 * object is and in what state, and the scene gives pixels. Equal scenes give equal pixels.
 */
#pragma once

#include <smaf/graphics.h>

#include "base/limits.h"
#include "graphics/sprite.h"

#define RENDERER_WARNINGS 16

struct smaf_graphics {
    const struct graphics_track *track;
    int screen[AXES];

    struct sprite images[GRAPHICS_PICTURE_NUMBERS], bitmaps[GRAPHICS_PICTURE_NUMBERS];
    struct sprite *texts; /* one for each of the track's objects */

    struct smaf_error warnings[RENDERER_WARNINGS];
    size_t warning_count;
};

/* Its members are all of one size, so it has no padding and compares as bytes. */
struct placement {
    uint32_t object;            /* its index in the track */
    int position[AXES];         /* of its upper left corner on the screen */
    int start[AXES], end[AXES]; /* the part of the screen that it covers */
    int scroll;                 /* a banner's position */
    uint32_t wiped;             /* how many characters have their second colours */
    uint32_t inverted;          /* 1 while a colour blink swaps first and second */
};

struct scene {
    uint8_t backdrop_color;
    size_t count;
    struct placement placements[LIMIT_OBJECTS_ON_SCREEN]; /* from back to front */
};

/* What an object shows before any effect. */
struct content {
    int size[AXES];              /* 0 if it is not drawn */
    const struct sprite *sprite; /* NULL for a rectangle */
    int phase[AXES];             /* where one copy of the sprite lies; they repeat to fill `size` */
};

struct content scene_content(const struct smaf_graphics *graphics, size_t index);
void scene_compose(struct scene *scene, const struct smaf_graphics *graphics, uint32_t time_ms);
bool scene_equal(const struct scene *a, const struct scene *b);
void scene_paint(const struct scene *scene, const struct smaf_graphics *graphics, uint32_t *pixels,
                 size_t stride);
