#include "daemon/midi/device-watch.h"

#include <errno.h>
#include <stdbool.h>
#include <string.h>

#include "base/macros.h"

/* udev makes the node, and logind gives it to a user by an ACL, which counts as an attribute. */
#define CHANGES (IN_CREATE | IN_MOVED_TO | IN_ATTRIB | IN_ONLYDIR)

static bool concerns(const struct inotify_event *event, const char *name)
{
    return event->len == 0 || strcmp(event->name, name) == 0;
}

static int on_sound_change(sd_event_source *source UNUSED, const struct inotify_event *event,
                           void *context)
{
    const struct device_watch *watch = context;

    if (concerns(event, "seq"))
        watch->changed(watch->context);
    return 0;
}

static int watch_sound(struct device_watch *watch, sd_event *loop)
{
    watch->sound = sd_event_source_disable_unref(watch->sound);

    int result =
        sd_event_add_inotify(loop, &watch->sound, "/dev/snd", CHANGES, on_sound_change, watch);
    return result == -ENOENT ? 0 : result;
}

static int on_devices_change(sd_event_source *source, const struct inotify_event *event,
                             void *context)
{
    struct device_watch *watch = context;

    if (concerns(event, "snd")) {
        watch_sound(watch, sd_event_source_get_event(source));
        watch->changed(watch->context);
    }
    return 0;
}

int device_watch_start(struct device_watch *watch, sd_event *loop)
{
    if (watch->devices)
        return 0;

    int result =
        sd_event_add_inotify(loop, &watch->devices, "/dev", IN_CREATE | IN_MOVED_TO | IN_ONLYDIR,
                             on_devices_change, watch);
    return result < 0 ? result : watch_sound(watch, loop);
}

void device_watch_stop(struct device_watch *watch)
{
    watch->devices = sd_event_source_disable_unref(watch->devices);
    watch->sound = sd_event_source_disable_unref(watch->sound);
}
