/* The auxiliary sub-blocks that move, recolour or hide an object. */
#include "base/limits.h"
#include "read/graphics/reader.h"
#include "read/smaf/handy.h"

enum banner_type {
    BANNER_REPEATS_AFTER = 0x01,
    BANNER_REPEATS_BEFORE = 0x02,
    BANNER_BACKWARDS = 0x04,
    BANNER_VERTICAL = 0x08,
};

#define WAYPOINT_LEAST_BYTES 3

/* No object lives longer than a track, so a sum may stop there. */
static uint32_t add_ms(uint32_t sum_ms, uint32_t more_ms)
{
    return MIN(sum_ms + more_ms, LIMIT_LENGTH_MS);
}

/* Here and in a travel, the entries end with their count or with the data. */
static void read_character_wipes(struct graphics_reader *state, struct reader *data,
                                 struct graphics_effects *effects)
{
    size_t count = handy_read_ticks(data);
    count = MIN(count, reader_left(data));
    uint32_t *times_ms = document_allocate(state->document, count * sizeof(*times_ms));
    effects->character_wipe_ms = times_ms;

    uint32_t time_ms = 0;
    while (times_ms && effects->character_wipe_count < count && reader_left(data) > 0) {
        time_ms = add_ms(time_ms, graphics_read_ms(state, data));
        times_ms[effects->character_wipe_count++] = time_ms;
    }
}

static void read_travel(struct graphics_reader *state, struct reader *data,
                        struct graphics_object *object)
{
    struct graphics_effects *effects = &object->effects;
    effects->travel_step_ms = reader_u8(data) * state->tick_ms;
    size_t count = handy_read_ticks(data);
    count = MIN(count, reader_left(data) / WAYPOINT_LEAST_BYTES);
    struct graphics_waypoint *waypoints =
        document_allocate(state->document, count * sizeof(*waypoints));
    effects->waypoints = waypoints;

    uint8_t system[AXES] = {object->style.system[AXIS_X], object->style.system[AXIS_Y]};
    uint32_t arrival_ms = 0;
    bool jumped = false;
    for (size_t i = 0; waypoints && i < count && reader_left(data) > 0; i++) {
        struct graphics_point position = graphics_read_point(data, system);
        uint32_t time_ms = graphics_read_ms(state, data);
        arrival_ms = add_ms(arrival_ms, time_ms);
        /* Of several jumps in a row only the first counts. */
        if (time_ms != 0 || !jumped)
            waypoints[effects->waypoint_count++] = (struct graphics_waypoint){position, arrival_ms};
        jumped = time_ms == 0;
    }
}

static void read_banner(struct graphics_reader *state, struct reader *data,
                        struct graphics_banner *banner)
{
    uint8_t type = reader_u8(data);
    banner->vertical = type & BANNER_VERTICAL;
    banner->backwards = type & BANNER_BACKWARDS;
    banner->repeats_before = type & BANNER_REPEATS_BEFORE;
    banner->repeats_after = type & BANNER_REPEATS_AFTER;
    banner->back_color = reader_u8(data);
    banner->window = (uint16_t)handy_read_ticks(data);
    banner->period = (uint16_t)handy_read_ticks(data);
    banner->start = graphics_read_coordval(data);
    banner->distance = (uint16_t)handy_read_ticks(data);
    banner->time_ms = graphics_read_ms(state, data);
    if (banner->time_ms == 0)
        banner->window = 0;
}

static void read_blink(struct graphics_reader *state, struct reader *data,
                       struct graphics_blink *blink)
{
    blink->on_ms = graphics_read_ms(state, data);
    blink->off_ms = graphics_read_ms(state, data);
    blink->changes = (uint16_t)handy_read_ticks(data);
}

static uint8_t known_shutter(struct graphics_reader *state, uint8_t shutter)
{
    if (shutter < SHUTTERS)
        return shutter;
    document_warn(state->document, "the graphics shutter %u is unknown", shutter);
    return SHUTTER_NONE;
}

static void read_fill(struct graphics_reader *state, struct reader *data,
                      struct graphics_fill *fill)
{
    uint8_t shutters = reader_u8(data);
    fill->in = known_shutter(state, shutters >> 4);
    fill->out = known_shutter(state, shutters & 0x0f);
    fill->in_ms = graphics_read_ms(state, data);
    fill->keep_ms = graphics_read_ms(state, data);
    fill->out_ms = graphics_read_ms(state, data);
}

void graphics_read_effect(struct graphics_reader *state, uint8_t type, struct reader *data,
                          struct graphics_object *object)
{
    struct graphics_effects *effects = &object->effects;
    bool changes_color = graphics_shows_text(object) || object->type == BLOCK_BITMAP;

    if (type == BLOCK_WIPE_TIMING && changes_color) {
        effects->wipes = true;
        effects->wipe_ms = graphics_read_ms(state, data);
    } else if (type == BLOCK_WIPE_SEQUENCE && graphics_shows_text(object)) {
        read_character_wipes(state, data, effects);
    } else if (type == BLOCK_BANNER) {
        read_banner(state, data, &effects->banner);
    } else if (type == BLOCK_TRAVEL) {
        read_travel(state, data, object);
    } else if (type == BLOCK_BLINK) {
        read_blink(state, data, &effects->blink);
    } else if (type == BLOCK_COLOR_BLINK && changes_color) {
        read_blink(state, data, &effects->color_blink);
    } else if (type == BLOCK_FILL) {
        read_fill(state, data, &effects->fill);
    }
}
