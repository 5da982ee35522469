#include "graphics/effect.h"

#include <limits.h>

#include "base/macros.h"

#define ENDLESS_BANNER_PIXELS 100
/* Leaves room to add a position. At any readable speed no banner gets this far. */
#define SCROLL_MAX (INT_MAX / 2)

/* Where the open part of a shutter lies along one axis. */
enum anchor {
    WHOLE,
    AT_START,
    AT_MIDDLE,
    AT_END,
};

static const uint8_t shutter_anchors[SHUTTERS][AXES] = {
    [SHUTTER_NONE] = {WHOLE, WHOLE},
    [SHUTTER_LEFT] = {AT_START, WHOLE},
    [SHUTTER_RIGHT] = {AT_END, WHOLE},
    [SHUTTER_CENTER_HORIZONTAL] = {AT_MIDDLE, WHOLE},
    [SHUTTER_TOP] = {WHOLE, AT_START},
    [SHUTTER_BOTTOM] = {WHOLE, AT_END},
    [SHUTTER_CENTER_VERTICAL] = {WHOLE, AT_MIDDLE},
    [SHUTTER_LEFT_TOP] = {AT_START, AT_START},
    [SHUTTER_LEFT_BOTTOM] = {AT_START, AT_END},
    [SHUTTER_RIGHT_TOP] = {AT_END, AT_START},
    [SHUTTER_RIGHT_BOTTOM] = {AT_END, AT_END},
    [SHUTTER_CENTER] = {AT_MIDDLE, AT_MIDDLE},
};

uint32_t effect_wiped(const struct graphics_effects *effects, uint32_t age_ms)
{
    if (effects->wipes && age_ms >= effects->wipe_ms)
        return EFFECT_ALL_WIPED;

    uint32_t count = 0;
    while (count < effects->character_wipe_count && effects->character_wipe_ms[count] <= age_ms)
        count++;
    return count;
}

bool effect_blinked(const struct graphics_blink *blink, uint32_t age_ms)
{
    if (blink->on_ms == 0 || blink->off_ms == 0)
        return false;

    uint32_t period_ms = blink->on_ms + blink->off_ms;
    uint32_t changes = age_ms / period_ms * 2 + (age_ms % period_ms >= blink->on_ms);
    if (blink->changes != 0)
        changes = MIN(changes, blink->changes);
    return changes % 2;
}

int effect_scroll(const struct graphics_banner *banner, uint32_t age_ms)
{
    if (banner->window == 0)
        return 0;

    uint64_t moved = banner->distance == 0
                         ? (uint64_t)ENDLESS_BANNER_PIXELS * age_ms
                         : (uint64_t)banner->distance * MIN(age_ms, banner->time_ms);
    int pixels = (int)MIN(moved / banner->time_ms, SCROLL_MAX);
    return banner->start + (banner->backwards ? -pixels : pixels);
}

void effect_shutter(const struct graphics_fill *fill, uint32_t age_ms, const int size[AXES],
                    int start[AXES], int end[AXES])
{
    uint8_t shutter = SHUTTER_NONE;
    uint32_t open_ms = 1, time_ms = 1;
    uint32_t closing_ms = fill->in_ms + fill->keep_ms;
    if (age_ms < fill->in_ms) {
        shutter = fill->in;
        time_ms = fill->in_ms;
        open_ms = age_ms;
    } else if (age_ms >= closing_ms && fill->out_ms != 0) {
        shutter = fill->out;
        time_ms = fill->out_ms;
        open_ms = time_ms - MIN(age_ms - closing_ms, time_ms);
    }

    for (int axis = 0; axis < AXES; axis++) {
        enum anchor anchor = shutter_anchors[shutter][axis];
        int open = anchor == WHOLE ? size[axis] : (int)((int64_t)size[axis] * open_ms / time_ms);
        int closed = size[axis] - open;
        start[axis] = anchor == AT_END ? closed : (anchor == AT_MIDDLE ? closed / 2 : 0);
        end[axis] = start[axis] + open;
    }
}

struct travel_leg effect_travel(const struct graphics_object *object, uint32_t age_ms)
{
    const struct graphics_effects *effects = &object->effects;
    if (effects->travel_step_ms != 0)
        age_ms -= age_ms % effects->travel_step_ms;

    const struct graphics_point *from = &object->position;
    uint32_t departure_ms = 0;
    for (size_t i = 0; i < effects->waypoint_count; i++) {
        const struct graphics_waypoint *next = &effects->waypoints[i];
        if (age_ms < next->arrival_ms)
            return (struct travel_leg){from, &next->position, age_ms - departure_ms,
                                       next->arrival_ms - departure_ms};
        from = &next->position;
        departure_ms = next->arrival_ms;
    }
    return (struct travel_leg){from, from, 0, 1};
}
