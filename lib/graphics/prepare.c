/*
 * Decodes all that a track shows, once and in the file's order. So drawing cannot fail, and what a
 * limit leaves out does not depend on which frames were drawn first.
 */
#include <errno.h>
#include <stdlib.h>

#include "base/error.h"
#include "graphics/module.h"
#include "graphics/typesetter.h"

struct preparation {
    struct smaf_graphics *graphics;
    bool reduce_colors;
    size_t budget;
    struct typesetter typesetter;
    bool tried[2][GRAPHICS_PICTURE_NUMBERS]; /* bitmaps, then images */
    struct smaf_error cause;
};

/* The place for a warning, or NULL when they are too many to help. */
static struct smaf_error *new_warning(struct smaf_graphics *graphics)
{
    if (graphics->warning_count == RENDERER_WARNINGS)
        return NULL;
    struct smaf_error *warning = &graphics->warnings[graphics->warning_count++];
    if (graphics->warning_count < RENDERER_WARNINGS)
        return warning;
    error_set(warning, 0, "more of the graphics is skipped");
    return NULL;
}

/* Turns any failure but a lack of memory into a warning. */
static int skip_if_broken(struct preparation *preparation, int result, const char *what,
                          size_t number)
{
    if (result == 0 || result == -ENOMEM)
        return result;
    return error_set(new_warning(preparation->graphics), 0, "%s %zu is skipped: %s", what, number,
                     preparation->cause.message);
}

static int prepare_picture(struct preparation *preparation, bool is_image, uint8_t number)
{
    struct smaf_graphics *graphics = preparation->graphics;
    if (preparation->tried[is_image][number])
        return 0;
    preparation->tried[is_image][number] = true;

    if (!is_image) {
        int result = bitmap_decode(&graphics->bitmaps[number], &graphics->track->bitmaps[number],
                                   &preparation->budget, &preparation->cause);
        return skip_if_broken(preparation, result, "bitmap", number);
    }
    int result = image_decode(&graphics->images[number], &graphics->track->images[number],
                              &preparation->budget, &preparation->cause);
    if (result == 0 && preparation->reduce_colors)
        image_reduce_colors(&graphics->images[number]);
    return skip_if_broken(preparation, result, "image", number);
}

static int prepare_object(struct preparation *preparation, size_t index)
{
    struct smaf_graphics *graphics = preparation->graphics;
    const struct graphics_object *object = &graphics->track->objects[index];
    if (graphics_shows_image(object) || graphics_shows_bitmap(object))
        return prepare_picture(preparation, graphics_shows_image(object), object->picture);
    if (!graphics_shows_text(object))
        return 0;

    int result = typesetter_set(&preparation->typesetter, &graphics->texts[index], object,
                                graphics->screen, &preparation->budget, &preparation->cause);
    return skip_if_broken(preparation, result, "the text at byte", object->offset);
}

static int prepare_all(struct preparation *preparation, struct sprite *own_glyphs)
{
    const struct graphics_track *track = preparation->graphics->track;
    int result = 0;
    for (size_t i = 0; i < track->glyph_count && result == 0; i++) {
        result = bitmap_decode(&own_glyphs[i], &track->glyphs[i].bitmap, &preparation->budget,
                               &preparation->cause);
        result = skip_if_broken(preparation, result, "the file's glyph", i);
    }
    for (size_t i = 0; i < track->object_count && result == 0; i++)
        result = prepare_object(preparation, i);

    if (preparation->typesetter.missing_code != 0)
        error_set(new_warning(preparation->graphics), 0,
                  "no installed font has the character U+%04X",
                  preparation->typesetter.missing_code);
    return result;
}

int renderer_prepare(struct smaf_graphics *graphics, bool reduce_colors, const char *font)
{
    const struct graphics_track *track = graphics->track;
    graphics->texts = calloc(track->object_count + 1, sizeof(*graphics->texts));
    if (!graphics->texts)
        return -ENOMEM;
    struct sprite *own_glyphs = calloc(track->glyph_count + 1, sizeof(*own_glyphs));
    if (!own_glyphs)
        return -ENOMEM;

    struct preparation preparation = {
        .graphics = graphics,
        .reduce_colors = reduce_colors,
        .budget = LIMIT_DECODED_GRAPHICS_BYTES,
        .typesetter = {.track = track, .own_glyphs = own_glyphs, .family = font},
    };
    int result = prepare_all(&preparation, own_glyphs);

    fonts_close(preparation.typesetter.fonts);
    for (size_t i = 0; i < track->glyph_count; i++)
        sprite_clear(&own_glyphs[i]);
    free(own_glyphs);
    return result;
}
