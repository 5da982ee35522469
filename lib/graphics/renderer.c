#include "graphics/renderer.h"

#include <errno.h>
#include <stdlib.h>

#include "base/error.h"
#include "graphics/module.h"
#include "model/document.h"

static int check_arguments(const struct smaf_document *document, unsigned width, unsigned height,
                           unsigned flags, struct smaf_error *error)
{
    if (flags & ~(SMAF_GRAPHICS_256_COLORS | SMAF_GRAPHICS_FORCE_SIZE))
        return error_set(error, -EINVAL, "unknown graphics flags 0x%x", flags);
    if (width > LIMIT_SCREEN_SIDE || height > LIMIT_SCREEN_SIDE)
        return error_set(error, -EINVAL, "a screen of %u x %u is past the limit of %d x %d", width,
                         height, LIMIT_SCREEN_SIDE, LIMIT_SCREEN_SIDE);
    if (!document->graphics)
        return error_set(error, -ENODATA, "the file has no graphics track");
    return 0;
}

static void choose_screen(struct smaf_graphics *graphics, unsigned width, unsigned height,
                          bool force)
{
    const unsigned given[AXES] = {width, height};
    const int fallback[AXES] = {DEFAULT_SCREEN_WIDTH, DEFAULT_SCREEN_HEIGHT};
    for (int axis = 0; axis < AXES; axis++) {
        int stated = graphics->track->size[axis];
        if (given[axis] != 0 && (force || stated == 0))
            graphics->screen[axis] = (int)given[axis];
        else
            graphics->screen[axis] = stated != 0 ? stated : fallback[axis];
    }
}

int smaf_graphics_new(struct smaf_graphics **graphics, const struct smaf_document *document,
                      unsigned width, unsigned height, unsigned flags, const char *font,
                      struct smaf_error *error)
{
    *graphics = NULL;

    int result = check_arguments(document, width, height, flags, error);
    module_entry *prepare = NULL;
    if (result == 0)
        result = module_load(&prepare, error);
    if (!prepare)
        return result;

    struct smaf_graphics *made = calloc(1, sizeof(*made));
    if (!made)
        return error_out_of_memory(error);
    made->track = document->graphics;
    choose_screen(made, width, height, flags & SMAF_GRAPHICS_FORCE_SIZE);

    if (prepare(made, flags & SMAF_GRAPHICS_256_COLORS, font) < 0) {
        smaf_graphics_free(made);
        return error_out_of_memory(error);
    }
    *graphics = made;
    return 0;
}

void smaf_graphics_free(struct smaf_graphics *graphics)
{
    if (!graphics)
        return;
    for (size_t i = 0; i < GRAPHICS_PICTURE_NUMBERS; i++) {
        sprite_clear(&graphics->images[i]);
        sprite_clear(&graphics->bitmaps[i]);
    }
    for (size_t i = 0; graphics->texts && i < graphics->track->object_count; i++)
        sprite_clear(&graphics->texts[i]);
    free(graphics->texts);
    free(graphics);
}

unsigned smaf_graphics_width(const struct smaf_graphics *graphics)
{
    return (unsigned)graphics->screen[AXIS_X];
}

unsigned smaf_graphics_height(const struct smaf_graphics *graphics)
{
    return (unsigned)graphics->screen[AXIS_Y];
}

uint32_t smaf_graphics_length_ms(const struct smaf_graphics *graphics)
{
    return graphics->track->length_ms;
}

const char *smaf_graphics_warning(const struct smaf_graphics *graphics, size_t index)
{
    return index < graphics->warning_count ? graphics->warnings[index].message : NULL;
}

void smaf_graphics_draw(const struct smaf_graphics *graphics, uint32_t position_ms,
                        uint32_t *pixels, size_t stride)
{
    struct scene scene;
    scene_compose(&scene, graphics, position_ms);
    scene_paint(&scene, graphics, pixels, stride);
}

bool smaf_graphics_is_same(const struct smaf_graphics *graphics, uint32_t first_ms,
                           uint32_t second_ms)
{
    struct scene first, second;
    scene_compose(&first, graphics, first_ms);
    scene_compose(&second, graphics, second_ms);
    return scene_equal(&first, &second);
}
