/* One plane's sequence of durations and events. */
#include "base/limits.h"
#include "read/graphics/reader.h"
#include "read/smaf/handy.h"

#define USER_EVENT_MASK 0x0f

struct plane_reader {
    struct graphics_reader *state;
    uint8_t plane;
    uint32_t time_ms;
    size_t offset; /* of the event being read */
    struct graphics_origin origin;
};

uint32_t graphics_read_ms(const struct graphics_reader *state, struct reader *data)
{
    return handy_read_ticks(data) * state->tick_ms;
}

static void skip_event(const struct plane_reader *sequence, const char *cause)
{
    document_warn(sequence->state->document, "the graphics event at byte %zu is skipped: %s",
                  sequence->offset, cause);
}

static void read_backdrop(struct plane_reader *sequence, struct reader *data)
{
    struct graphics_backdrop backdrop = {sequence->time_ms, reader_u8(data)};
    if (sequence->plane == PLANE_BACKDROP && !data->failed)
        document_append(sequence->state->document, &sequence->state->backdrops, &backdrop,
                        sizeof(backdrop));
}

static void read_origin(struct plane_reader *sequence, struct reader *data)
{
    uint8_t system[AXES] = {COORDINATE_STANDARD, COORDINATE_STANDARD};
    struct graphics_origin origin = {.position = graphics_read_point(data, system)};
    for (int axis = 0; axis < AXES; axis++) {
        uint32_t size = handy_read_ticks(data);
        origin.size[axis] = (uint16_t)MAX(size, 1);
    }
    if (!data->failed)
        sequence->origin = origin;
}

static void read_user_event(struct plane_reader *sequence, struct reader *data)
{
    struct event event = {
        .time_ms = sequence->state->document->start_ms + sequence->time_ms,
        .type = EVENT_USER,
        .number = reader_u8(data) & USER_EVENT_MASK,
    };
    if (sequence->plane != PLANE_BACKDROP)
        skip_event(sequence, "user events belong on plane 0");
    else if (!data->failed)
        document_add_event(sequence->state->document, &event);
}

static void read_display_event(struct plane_reader *sequence, uint8_t type, struct reader data)
{
    struct graphics_reader *state = sequence->state;
    struct graphics_object object = {
        .start_ms = sequence->time_ms,
        .offset = (uint32_t)sequence->offset,
        .plane = sequence->plane,
        .style = state->styles[type - GRAPHICS_DISPLAY_FIRST],
        .origin = sequence->origin,
    };
    if (sequence->plane == PLANE_BACKDROP)
        skip_event(sequence, "plane 0 holds no objects");
    else if (graphics_read_object(state, data, &object))
        document_append(state->document, &state->objects, &object, sizeof(object));
}

static void read_event(struct plane_reader *sequence, struct reader *events)
{
    sequence->offset = reader_offset(events);
    uint8_t type = reader_u8(events);
    struct reader data =
        reader_take(events, type >= GRAPHICS_BACKDROP_COLOR ? handy_read_ticks(events) : 0);
    if (events->failed || type == GRAPHICS_NOP)
        return;

    if (type == GRAPHICS_RESET_ORIGIN)
        sequence->origin = (struct graphics_origin){0};
    else if (type == GRAPHICS_BACKDROP_COLOR)
        read_backdrop(sequence, &data);
    else if (type == GRAPHICS_OFFSET_ORIGIN)
        read_origin(sequence, &data);
    else if (type == GRAPHICS_USER_EVENT)
        read_user_event(sequence, &data);
    else if (type >= GRAPHICS_DISPLAY_FIRST && type <= GRAPHICS_DISPLAY_LAST)
        read_display_event(sequence, type, data);
    else
        skip_event(sequence, "its type is unknown");

    if (data.failed)
        skip_event(sequence, "it is cut short");
    sequence->state->events++;
}

static void read_events(struct plane_reader *sequence, struct reader events)
{
    struct graphics_reader *state = sequence->state;
    while (!handy_read_end(&events)) {
        sequence->time_ms += graphics_read_ms(state, &events);
        if (sequence->time_ms > LIMIT_LENGTH_MS) {
            sequence->time_ms = LIMIT_LENGTH_MS;
            document_warn(state->document, "graphics past the limit of %d minutes are skipped",
                          LIMIT_LENGTH_MS / 60000);
            return;
        }
        if (handy_read_end(&events))
            return;
        if (state->events == LIMIT_GRAPHICS_EVENTS) {
            document_warn(state->document, "graphics events past the limit of %d are skipped",
                          LIMIT_GRAPHICS_EVENTS);
            return;
        }
        read_event(sequence, &events);
        if (events.failed) {
            document_warn(state->document, "a graphics sequence is cut short at byte %zu",
                          sequence->offset);
            return;
        }
    }
}

void graphics_read_sequence(struct graphics_reader *state, struct reader data, uint8_t plane)
{
    struct plane_reader sequence = {.state = state, .plane = plane};
    read_events(&sequence, data);
    state->track->length_ms = MAX(state->track->length_ms, sequence.time_ms);
}
