#include "daemon/display/adapter.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/base/log.h"
#include "daemon/core/playback.h"
#include "daemon/display/display.h"

struct display_adapter {
    struct core *core;
    struct observer observer;
    struct display *display; /* NULL until somebody first looks */
};

static struct screen_config screen_config_of(const struct core *core)
{
    const struct config *config = core->config;
    struct screen_config settings = {
        .width = (unsigned)config->screen_width,
        .height = (unsigned)config->screen_height,
        .colors_256 = config->colors_256,
    };
    snprintf(settings.font, sizeof(settings.font), "%s", config->font ? config->font : "");
    snprintf(settings.shm_name, sizeof(settings.shm_name), "%s",
             config->shm_name && !core->overrides.is_private ? config->shm_name : "");
    return settings;
}

/* Among equals, the newest. */
static const struct playback *find_owner(const struct core *core)
{
    const struct playback *owner = NULL;
    for (const struct playback *each = core->playbacks; each; each = each->next) {
        if (each->file && (!owner || playback_priority(each) >= playback_priority(owner)))
            owner = each;
    }
    return owner;
}

static void show_owner(void *context)
{
    struct display_adapter *adapter = context;
    if (!adapter->display)
        return;

    const struct playback *playback = find_owner(adapter->core);
    struct screen_owner owner = {0};
    if (playback) {
        owner = (struct screen_owner){
            .file = playback->file,
            .width = (unsigned)smaf_document_get(playback->document, SMAF_DOCUMENT_SCREEN_WIDTH),
            .height = (unsigned)smaf_document_get(playback->document, SMAF_DOCUMENT_SCREEN_HEIGHT),
            .playback_id = (uint64_t)playback->id,
            .playhead = playback->playhead,
        };
        /* At the very end all objects are gone, which would flash at each turn of a loop. */
        owner.playhead.length_ms -= owner.playhead.length_ms > 0;
    }
    display_show(adapter->display, &owner);
}

static int open_display(struct display_adapter *adapter)
{
    if (!HAVE_GRAPHICS)
        return -ENOTSUP;
    if (adapter->display)
        return 0;
    struct screen_config settings = screen_config_of(adapter->core);
    int result = display_new(&adapter->display, &settings);
    show_owner(adapter);
    return result;
}

static const char *describe(int result)
{
    if (result == -EUSERS)
        return "it has as many viewers as it takes";
    return result == -ENOTSUP ? "this build has no graphics" : strerror(-result);
}

static void configure(void *context)
{
    struct display_adapter *adapter = context;
    struct screen_config settings = screen_config_of(adapter->core);
    if (adapter->display) {
        display_configure(adapter->display, &settings);
        show_owner(adapter);
    } else if (settings.shm_name[0]) {
        int result = open_display(adapter);
        if (result < 0)
            log_warning("cannot publish frames: %s", describe(result));
    }
}

struct display_adapter *display_adapter_new(struct core *core)
{
    struct display_adapter *adapter = calloc(1, sizeof(*adapter));
    if (!adapter)
        return NULL;

    adapter->core = core;
    adapter->observer =
        (struct observer){.context = adapter, .configured = configure, .changed = show_owner};
    observers_add(&core->observers, &adapter->observer);
    configure(adapter);
    return adapter;
}

void display_adapter_free(struct display_adapter *adapter)
{
    if (!adapter)
        return;
    observers_remove(&adapter->core->observers, &adapter->observer);
    display_free(adapter->display);
    free(adapter);
}

int display_adapter_add_viewer(void *context, int descriptors[2], struct refusal *refusal)
{
    struct display_adapter *adapter = context;

    int result = open_display(adapter);
    if (result == 0)
        result = display_add_viewer(adapter->display, descriptors);
    if (result == 0)
        return 0;
    enum refusal_code code = result == -ENOTSUP ? REFUSAL_UNSUPPORTED : REFUSAL_NO_RESOURCES;
    return refusal_set(refusal, result == -EUSERS ? REFUSAL_BUSY : code,
                       "cannot share the framebuffer: %s", describe(result));
}
