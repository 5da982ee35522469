#include "daemon/display/module.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "common/request.h"
#include "daemon/base/log.h"
#include "daemon/core/core.h"
#include "daemon/core/playback.h"
#include "daemon/display/display.h"
#include "daemon/socket/connection.h"
#include "format/document.h"

struct state {
    struct daemon *daemon;
    struct display *display; /* NULL until somebody first looks */
};

static struct screen_config screen_config_of(const struct config *config)
{
    struct screen_config settings = {
        .width = (unsigned)config->screen_width,
        .height = (unsigned)config->screen_height,
        .colors_256 = config->colors_256,
    };
    snprintf(settings.font, sizeof(settings.font), "%s", config->font ? config->font : "");
    snprintf(settings.shm_name, sizeof(settings.shm_name), "%s",
             config->shm_name ? config->shm_name : "");
    return settings;
}

/* Among equals, the newest. */
static const struct playback *find_owner(const struct daemon *daemon)
{
    const struct playback *owner = NULL;
    for (const struct playback *each = daemon->playbacks; each; each = each->next) {
        if (each->document->graphics &&
            (!owner || playback_priority(each) >= playback_priority(owner)))
            owner = each;
    }
    return owner;
}

static void show_owner(void *self)
{
    struct state *state = self;
    if (!state->display)
        return;

    const struct playback *playback = find_owner(state->daemon);
    struct screen_owner owner = {0};
    if (playback) {
        owner =
            (struct screen_owner){playback->document, (uint64_t)playback->id, playback->playhead};
        /* At the very end all objects are gone, which would flash at each turn of a loop. */
        owner.playhead.length_ms -= owner.playhead.length_ms > 0;
    }
    display_show(state->display, &owner);
}

static int open_display(struct state *state)
{
    if (!HAVE_GRAPHICS)
        return -ENOTSUP;
    if (state->display)
        return 0;
    struct screen_config settings = screen_config_of(state->daemon->config);
    int result = display_new(&state->display, &settings);
    show_owner(state);
    return result;
}

static const char *describe(int result)
{
    if (result == -EUSERS)
        return "it has as many viewers as it takes";
    return result == -ENOTSUP ? "this build has no graphics" : strerror(-result);
}

static void configure(void *self)
{
    struct state *state = self;
    struct screen_config settings = screen_config_of(state->daemon->config);
    if (state->display) {
        display_configure(state->display, &settings);
        show_owner(state);
    } else if (settings.shm_name[0]) {
        int result = open_display(state);
        if (result < 0)
            log_warning("cannot publish frames: %s", describe(result));
    }
}

static void start(void *self, struct daemon *daemon)
{
    struct state *state = self;

    state->daemon = daemon;
    configure(state);
}

static void stop(void *self)
{
    struct state *state = self;
    display_free(state->display);
}

static bool answer(void *self, struct connection *connection, const struct request *request)
{
    struct state *state = self;
    if (request->verb != VERB_FRAMEBUFFER)
        return false;

    int descriptors[2];
    int result = open_display(state);
    if (result == 0)
        result = display_add_viewer(state->display, descriptors);
    if (result != 0) {
        enum refusal_code code = result == -ENOTSUP ? REFUSAL_UNSUPPORTED : REFUSAL_NO_RESOURCES;
        connection_refuse(connection, result == -EUSERS ? REFUSAL_BUSY : code,
                          "cannot share the framebuffer: %s", describe(result));
        return true;
    }

    struct line reply;
    line_begin(&reply, "ok");
    line_number(&reply, "version", FRAMEBUFFER_VERSION);
    connection_reply_with_fds(connection, &reply, descriptors, ARRAY_SIZE(descriptors));
    close(descriptors[0]);
    close(descriptors[1]);
    return true;
}

const struct module display_module = {
    .size = sizeof(struct state),
    .start = start,
    .stop = stop,
    .configure = configure,
    .playbacks_changed = show_owner,
    .request = answer,
};
