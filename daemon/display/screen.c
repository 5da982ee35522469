#include "daemon/display/screen.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include <smaf/graphics.h>

#include "base/buffer.h"
#include "base/error.h"
#include "daemon/base/log.h"
#include "daemon/display/painter.h"

/* Looks are this far apart. They fall on its multiples in the file's time, as most events do. */
#define TICK_MS 10

struct screen {
    struct screen_config config;
    struct surface *sealed, *named;

    bool is_prepared;        /* for the playback in `next`, under the present configuration */
    struct painter *painter; /* NULL: black */
    uint64_t failed_id;      /* the last playback whose helper failed; it gets no other */

    bool has_asked; /* for the frame that `next` describes */
    struct framebuffer_picture next, last;
    struct buffer draft, published; /* their pixels */
};

struct screen *screen_new(struct surface *sealed)
{
    struct screen *screen = calloc(1, sizeof(*screen));
    if (screen)
        screen->sealed = sealed;
    return screen;
}

static void forget_owner(struct screen *screen)
{
    painter_free(screen->painter);
    screen->painter = NULL;
    screen->is_prepared = screen->has_asked = false;
}

void screen_rest(struct screen *screen)
{
    forget_owner(screen);
    buffer_free(&screen->published);
    buffer_free(&screen->draft);
}

void screen_free(struct screen *screen)
{
    if (!screen)
        return;
    screen_rest(screen);
    surface_free(screen->named);
    free(screen);
}

static void close_named(struct screen *screen, int result)
{
    if (result < 0)
        log_warning("cannot publish frames as /dev/shm/%s: %s", screen->config.shm_name,
                    strerror(-result));
    surface_free(screen->named);
    screen->named = NULL;
}

void screen_configure(struct screen *screen, const struct screen_config *config)
{
    if (strcmp(config->shm_name, screen->config.shm_name) != 0)
        close_named(screen, 0);
    screen->config = *config;
    forget_owner(screen);
    if (screen->named || !config->shm_name[0])
        return;

    int result = surface_new_named(&screen->named, config->shm_name);
    if (result < 0)
        close_named(screen, result);
    else
        screen_rest(screen); /* so that the new surface gets a frame */
}

bool screen_is_named(const struct screen *screen)
{
    return screen->named != NULL;
}

static void give_up(struct screen *screen, const struct smaf_error *cause)
{
    log_warning("playback %" PRIu64 ": no graphics: %s", screen->next.playback_id, cause->message);
    painter_free(screen->painter);
    screen->painter = NULL;
    screen->failed_id = screen->next.playback_id;
    screen->has_asked = false;
}

/* The daemon chooses the size, so the helper has no say in what readers are told. */
static void prepare(struct screen *screen, const struct screen_owner *owner)
{
    const struct screen_config *config = &screen->config;
    struct canvas_header header = {
        .width = owner->width ? owner->width : config->width,
        .height = owner->height ? owner->height : config->height,
        .flags = config->colors_256 ? SMAF_GRAPHICS_256_COLORS : 0,
    };
    forget_owner(screen);
    screen->is_prepared = true;
    screen->next = (struct framebuffer_picture){
        .width = header.width,
        .height = header.height,
        .stride = header.width * (uint32_t)sizeof(uint32_t),
        .playback_id = owner->playback_id,
    };
    if (!owner->file || owner->playback_id == screen->failed_id)
        return;

    struct smaf_error error;
    header.file_size = (uint32_t)owner->file->size;
    memcpy(header.font, config->font, sizeof(header.font));
    if (painter_start(&screen->painter, &header, owner->file->data, owner->playback_id, &error) < 0)
        give_up(screen, &error);
}

/* Different scenes can look the same, as when an object moves behind another. */
static bool draft_differs(const struct screen *screen)
{
    return screen->next.playback_id != screen->last.playback_id ||
           screen->next.width != screen->last.width ||
           screen->draft.size != screen->published.size ||
           memcmp(screen->draft.data, screen->published.data, screen->draft.size) != 0;
}

static void publish_draft(struct screen *screen)
{
    struct buffer drawn = screen->draft;
    screen->draft = screen->published;
    screen->published = drawn;
    screen->next.number = screen->last.number + 1;
    screen->last = screen->next;

    const uint32_t *pixels = (const void *)drawn.data;
    surface_publish(screen->sealed, screen->last, pixels);
    int result = screen->named ? surface_publish(screen->named, screen->last, pixels) : 0;
    if (result < 0)
        close_named(screen, result);
}

/* Takes the helper's frame, or with no helper a black one. */
static enum screen_change take_frame(struct screen *screen)
{
    size_t size = (size_t)screen->next.stride * screen->next.height;
    struct smaf_error error;

    screen->draft.size = 0;
    void *pixels = buffer_extend(&screen->draft, size);
    if (!pixels) {
        buffer_free(&screen->draft);
        error_out_of_memory(&error);
        if (screen->painter)
            give_up(screen, &error);
        return SCREEN_SAME;
    }
    if (screen->painter && painter_read(screen->painter, pixels, &error) < 0)
        give_up(screen, &error);
    if (!screen->painter)
        memset(pixels, 0, size);
    if (!draft_differs(screen))
        return SCREEN_SAME;
    publish_draft(screen);
    return SCREEN_PUBLISHED;
}

static enum screen_change ask_for_frame(struct screen *screen, const struct playhead *playhead)
{
    uint64_t now_ns = clock_now_ns();
    uint32_t position_ms = playhead_position_ms(playhead, now_ns);

    if (screen->has_asked && (!screen->painter || position_ms == screen->next.position_ms))
        return SCREEN_SAME;
    screen->has_asked = true;
    screen->next.time_ns = now_ns;
    screen->next.position_ms = position_ms;
    if (!screen->painter)
        return take_frame(screen);
    painter_ask(screen->painter, position_ms);
    return SCREEN_PENDING;
}

enum screen_change screen_update(struct screen *screen, const struct screen_owner *owner)
{
    if (!screen->is_prepared || owner->playback_id != screen->next.playback_id)
        prepare(screen, owner);

    struct smaf_error error;
    int state = screen->painter ? painter_poll(screen->painter, &error) : PAINTER_IDLE;
    if (state < 0)
        give_up(screen, &error);
    switch (state) {
    case PAINTER_BUSY:
        return SCREEN_PENDING;
    case PAINTER_SAME:
        return SCREEN_SAME;
    case PAINTER_DRAWN:
        return take_frame(screen);
    default:
        return ask_for_frame(screen, &owner->playhead);
    }
}

int screen_fd(const struct screen *screen)
{
    return screen->painter ? painter_fd(screen->painter) : -1;
}

int screen_wait_ms(const struct screen *screen, const struct playhead *playhead)
{
    if (!screen->painter)
        return -1;
    int deadline_ms = painter_wait_ms(screen->painter);
    if (deadline_ms >= 0)
        return deadline_ms;

    /* It may have come to rest at another position while the last frame was being drawn. */
    uint32_t position_ms = playhead_position_ms(playhead, clock_now_ns());
    if (playhead->speed == 0)
        return position_ms == screen->next.position_ms ? -1 : 0;
    unsigned ahead_ms = TICK_MS - position_ms % TICK_MS;
    return (int)MIN((ahead_ms * 100 + playhead->speed - 1) / playhead->speed, TICK_MS);
}
