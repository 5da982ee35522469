#include "daemon/display/screen.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include <smaf/graphics.h>

#include "base/buffer.h"
#include "daemon/base/log.h"

struct screen {
    struct screen_config config;
    struct surface *sealed, *named;

    bool prepared; /* for the playback below, under the present settings */
    uint64_t playback_id;
    struct smaf_document *document;
    struct smaf_graphics *graphics; /* NULL: black */

    bool drawn; /* `published` shows `drawn_ms` */
    uint32_t drawn_ms;
    struct framebuffer_picture picture; /* the last that was published */
    struct buffer published, draft;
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
    smaf_graphics_free(screen->graphics);
    smaf_document_free(screen->document);
    screen->graphics = NULL;
    screen->document = NULL;
    screen->prepared = screen->drawn = false;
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

static void prepare(struct screen *screen, const struct screen_owner *owner)
{
    const struct screen_config *config = &screen->config;
    forget_owner(screen);
    screen->prepared = true;
    screen->playback_id = owner->playback_id;
    if (!owner->document)
        return;

    struct smaf_error error;
    screen->document = smaf_document_ref(owner->document);
    if (smaf_graphics_new(&screen->graphics, screen->document, config->width, config->height,
                          config->colors_256 ? SMAF_GRAPHICS_256_COLORS : 0, config->font,
                          &error) < 0) {
        log_warning("playback %" PRIu64 ": no graphics: %s", owner->playback_id, error.message);
        return;
    }
    for (size_t i = 0; smaf_graphics_warning(screen->graphics, i); i++)
        log_warning("playback %" PRIu64 ": %s", owner->playback_id,
                    smaf_graphics_warning(screen->graphics, i));
}

/* False if the scene is the one already drawn, or if there is no memory to draw it in. */
static bool draw(struct screen *screen, const struct framebuffer_picture *picture)
{
    if (screen->drawn &&
        (!screen->graphics ||
         smaf_graphics_is_same(screen->graphics, screen->drawn_ms, picture->position_ms)))
        return false;

    size_t size = (size_t)picture->stride * picture->height;
    screen->draft.size = 0;
    void *pixels = buffer_extend(&screen->draft, size);
    if (!pixels) {
        buffer_free(&screen->draft);
        return false;
    }
    if (screen->graphics)
        smaf_graphics_draw(screen->graphics, picture->position_ms, pixels, picture->stride);
    else
        memset(pixels, 0, size);
    screen->drawn_ms = picture->position_ms;
    screen->drawn = true;
    return true;
}

/* Different scenes can look the same, as when an object moves behind another. */
static bool differs(const struct screen *screen, const struct framebuffer_picture *picture)
{
    return picture->playback_id != screen->picture.playback_id ||
           picture->width != screen->picture.width ||
           screen->draft.size != screen->published.size ||
           memcmp(screen->draft.data, screen->published.data, screen->draft.size) != 0;
}

static void publish(struct screen *screen, const struct framebuffer_picture *picture)
{
    struct buffer drawn = screen->draft;
    screen->draft = screen->published;
    screen->published = drawn;
    screen->picture = *picture;

    const uint32_t *pixels = (const void *)drawn.data;
    surface_publish(screen->sealed, *picture, pixels);
    int result = screen->named ? surface_publish(screen->named, *picture, pixels) : 0;
    if (result < 0)
        close_named(screen, result);
}

bool screen_update(struct screen *screen, const struct screen_owner *owner)
{
    if (!screen->prepared || owner->playback_id != screen->playback_id)
        prepare(screen, owner);

    const struct smaf_graphics *graphics = screen->graphics;
    struct framebuffer_picture picture = {
        .width = graphics ? smaf_graphics_width(graphics) : screen->config.width,
        .height = graphics ? smaf_graphics_height(graphics) : screen->config.height,
        .number = screen->picture.number + 1,
        .time_ns = clock_now_ns(),
        .playback_id = owner->playback_id,
    };
    picture.stride = picture.width * sizeof(uint32_t);
    picture.position_ms = playhead_position_ms(&owner->playhead, picture.time_ns);

    if (!draw(screen, &picture) || !differs(screen, &picture))
        return false;
    publish(screen, &picture);
    return true;
}
