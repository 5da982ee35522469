#include "daemon/system/service.h"

#include <stdio.h>

#include <systemd/sd-daemon.h>

#include "base/text.h"
#include "daemon/core/core.h"
#include "daemon/core/playback.h"

#define PINGS_PER_TIMEOUT 3

void service_notify(const char *state)
{
    sd_notify(false, state);
}

/* systemd hears nothing unless the audio thread answers, with AUDIO_ALIVE. */
static void on_watchdog(void *context)
{
    struct daemon *daemon = context;
    struct service *service = &daemon->service;

    audio_ping(daemon->audio);
    timer_set(&service->watchdog,
              clock_now_ns() + service->watchdog_us * NS_PER_US / PINGS_PER_TIMEOUT);
}

int service_init(struct daemon *daemon)
{
    struct service *service = &daemon->service;

    if (sd_watchdog_enabled(true, &service->watchdog_us) <= 0)
        return 0;
    int result = timer_init(&service->watchdog, daemon->loop, on_watchdog, daemon);
    if (result == 0)
        on_watchdog(daemon);
    return result;
}

void service_close(struct daemon *daemon)
{
    timer_close(&daemon->service.watchdog);
}

static void describe(const struct daemon *daemon, char *text, size_t size)
{
    const char *profile = profile_names[daemon->profile];
    const char *live = daemon->output.live ? ", live MIDI" : "";
    unsigned count = playbacks_count(daemon);

    if (daemon->output.error.message[0])
        snprintf(text, size, "STATUS=No sound: %s", daemon->output.error.message);
    else if (count)
        snprintf(text, size, "STATUS=Playing %u sound%s%s; profile %s", count, count > 1 ? "s" : "",
                 live, profile);
    else
        snprintf(text, size, "STATUS=%s; profile %s", *live ? "Live MIDI" : "Idle", profile);
}

void service_update_status(struct daemon *daemon)
{
    char text[sizeof(daemon->service.status)];
    char line[sizeof(text)];

    describe(daemon, text, sizeof(text));
    text_copy_safe(line, sizeof(line), text);
    if (strcmp(line, daemon->service.status) == 0)
        return;
    memcpy(daemon->service.status, line, sizeof(line));
    service_notify(line);
}
