/* Time to scene: which objects are alive, where they are, and what lies in front of what. */
#include <string.h>

#include "base/macros.h"
#include "graphics/effect.h"
#include "graphics/renderer.h"

/* Where something of `size` starts. Layout counts in all of `room`, the others from its edges. */
static int locate(const struct graphics_point *point, int axis, int size, int room, int near_edge,
                  int far_edge)
{
    int value = point->value[axis];
    switch (point->system[axis]) {
    case COORDINATE_MIRRORED:
        return far_edge - value - size;
    case COORDINATE_LAYOUT:
        return (int)((int64_t)(room - size) * CLAMP(value, 0, LAYOUT_MAX) / LAYOUT_MAX);
    default:
        return near_edge + value;
    }
}

static int locate_on_screen(const struct graphics_point *point, int axis, int size, int screen,
                            const struct graphics_origin *origin)
{
    int span = origin->size[axis] != 0 ? origin->size[axis] : screen;
    int edge = locate(&origin->position, axis, span, screen, 0, screen);
    return locate(point, axis, size, screen, edge, edge + span);
}

static const struct sprite *sprite_of(const struct smaf_graphics *graphics, size_t index)
{
    const struct graphics_object *object = &graphics->track->objects[index];
    if (graphics_shows_image(object))
        return &graphics->images[object->picture];
    if (graphics_shows_bitmap(object))
        return &graphics->bitmaps[object->picture];
    return graphics_shows_text(object) ? &graphics->texts[index] : NULL;
}

struct content scene_content(const struct smaf_graphics *graphics, size_t index)
{
    const struct graphics_object *object = &graphics->track->objects[index];
    struct content content = {.sprite = sprite_of(graphics, index)};
    if (content.sprite && !content.sprite->pixels)
        return content;

    for (int axis = 0; axis < AXES; axis++) {
        if (!content.sprite) {
            content.size[axis] = object->size[axis];
        } else if (object->type == BLOCK_IMAGE_TILE || object->type == BLOCK_BITMAP_TILE) {
            int size = object->size[axis] != 0 ? object->size[axis] : graphics->screen[axis];
            content.size[axis] = size;
            content.phase[axis] =
                locate(&object->phase, axis, content.sprite->size[axis], size, 0, size);
        } else {
            content.size[axis] = content.sprite->size[axis];
        }
    }
    return content;
}

/* False if nothing of the object can be seen. */
static bool place(struct placement *placement, const struct smaf_graphics *graphics, size_t index,
                  uint32_t age_ms)
{
    const struct graphics_object *object = &graphics->track->objects[index];
    const struct graphics_effects *effects = &object->effects;
    struct content content = scene_content(graphics, index);
    int *size = content.size;
    if (size[AXIS_X] == 0 || effect_blinked(&effects->blink, age_ms))
        return false;
    if (effects->banner.window != 0)
        size[effects->banner.vertical ? AXIS_Y : AXIS_X] = effects->banner.window;

    *placement = (struct placement){
        .object = (uint32_t)index,
        .scroll = effect_scroll(&effects->banner, age_ms),
        .wiped = effect_wiped(effects, age_ms),
        .inverted = effect_blinked(&effects->color_blink, age_ms),
    };
    effect_shutter(&effects->fill, age_ms, size, placement->start, placement->end);

    struct travel_leg leg = effect_travel(object, age_ms);
    for (int axis = 0; axis < AXES; axis++) {
        int screen = graphics->screen[axis];
        int from = locate_on_screen(leg.from, axis, size[axis], screen, &object->origin);
        int to = locate_on_screen(leg.to, axis, size[axis], screen, &object->origin);
        int position = from + (int)((int64_t)(to - from) * leg.elapsed_ms / leg.time_ms);

        placement->position[axis] = position;
        placement->start[axis] = MAX(position + placement->start[axis], 0);
        placement->end[axis] = MIN(position + placement->end[axis], screen);
        if (placement->start[axis] >= placement->end[axis])
            return false;
    }
    return true;
}

/* In front of all that is on its own plane or a lower one. */
static void stack(struct scene *scene, const struct placement *placement,
                  const struct graphics_object *objects)
{
    uint8_t plane = objects[placement->object].plane;
    size_t at = scene->count++;
    for (; at > 0 && objects[scene->placements[at - 1].object].plane > plane; at--)
        scene->placements[at] = scene->placements[at - 1];
    scene->placements[at] = *placement;
}

void scene_compose(struct scene *scene, const struct smaf_graphics *graphics, uint32_t time_ms)
{
    const struct graphics_track *track = graphics->track;

    scene->backdrop_color = track->backdrop_color;
    for (size_t i = 0; i < track->backdrop_count && track->backdrops[i].time_ms <= time_ms; i++)
        scene->backdrop_color = track->backdrops[i].color;

    /* The reader lets no more objects live at once than a scene holds. */
    scene->count = 0;
    for (size_t i = 0; i < track->object_count && track->objects[i].start_ms <= time_ms; i++) {
        const struct graphics_object *object = &track->objects[i];
        struct placement placement;
        if (time_ms < object->end_ms && place(&placement, graphics, i, time_ms - object->start_ms))
            stack(scene, &placement, track->objects);
    }
}

bool scene_equal(const struct scene *a, const struct scene *b)
{
    return a->backdrop_color == b->backdrop_color && a->count == b->count &&
           memcmp(a->placements, b->placements, a->count * sizeof(a->placements[0])) == 0;
}
