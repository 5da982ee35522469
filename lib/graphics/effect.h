/* The state of each effect, `age_ms` after its object appeared. Distances are rounded towards 0. */
#pragma once

#include "model/graphics.h"

#define EFFECT_ALL_WIPED UINT32_MAX

/* How many characters have changed colour. */
uint32_t effect_wiped(const struct graphics_effects *effects, uint32_t age_ms);

/* Whether a blink is in its second state: hidden, or in the other colours. */
bool effect_blinked(const struct graphics_blink *blink, uint32_t age_ms);

/* The point of the content that is at the start of the banner's window. */
int effect_scroll(const struct graphics_banner *banner, uint32_t age_ms);

/* The part of an object of this size that its shutter leaves open. */
void effect_shutter(const struct graphics_fill *fill, uint32_t age_ms, const int size[AXES],
                    int start[AXES], int end[AXES]);

/* An object is `elapsed_ms` of `time_ms` along the way from one point to the other. */
struct travel_leg {
    const struct graphics_point *from, *to;
    uint32_t elapsed_ms, time_ms;
};

struct travel_leg effect_travel(const struct graphics_object *object, uint32_t age_ms);
