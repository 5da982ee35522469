#include "daemon/system/service.h"

#include <stdio.h>
#include <string.h>

#include <systemd/sd-daemon.h>

#include "base/text.h"
#include "daemon/core/playback.h"

#define PINGS_PER_TIMEOUT 3

void service_notify(const char *state)
{
    sd_notify(false, state);
}

/* systemd hears nothing unless the audio thread answers. */
static void on_watchdog(void *context)
{
    struct service *service = context;

    audio_ping(service->core->audio);
    timer_set(&service->watchdog,
              clock_now_ns() + service->watchdog_us * NS_PER_US / PINGS_PER_TIMEOUT);
}

static void on_audio_alive(void *context UNUSED)
{
    service_notify("WATCHDOG=1");
}

static void on_reloading(void *context UNUSED)
{
    service_notify("RELOADING=1");
}

static void on_reloaded(void *context UNUSED, const char *failure UNUSED)
{
    service_notify("READY=1");
}

static void summarize(const struct core *core, char *text, size_t size)
{
    const char *profile = profile_names[core->profile];
    const char *live = core->output.live ? ", live MIDI" : "";
    unsigned count = playbacks_count(core);

    if (output_control_failure(&core->output))
        snprintf(text, size, "STATUS=No sound: %s", output_control_failure(&core->output));
    else if (count)
        snprintf(text, size, "STATUS=Playing %u sound%s%s; profile %s", count, count > 1 ? "s" : "",
                 live, profile);
    else
        snprintf(text, size, "STATUS=%s; profile %s", *live ? "Live MIDI" : "Idle", profile);
}

static void on_changed(void *context)
{
    struct service *service = context;
    char text[sizeof(service->status)];
    char line[sizeof(text)];

    summarize(service->core, text, sizeof(text));
    text_copy_safe(line, sizeof(line), text);
    if (strcmp(line, service->status) == 0)
        return;
    memcpy(service->status, line, sizeof(line));
    service_notify(line);
}

int service_init(struct service *service, struct core *core)
{
    service->core = core;
    service->observer = (struct observer){
        .context = service,
        .reloading = on_reloading,
        .reloaded = on_reloaded,
        .changed = on_changed,
        .audio_alive = on_audio_alive,
    };
    observers_add(&core->observers, &service->observer);

    if (sd_watchdog_enabled(true, &service->watchdog_us) <= 0)
        return 0;
    int result = timer_init(&service->watchdog, core->loop, on_watchdog, service);
    if (result == 0)
        on_watchdog(service);
    return result;
}

void service_close(struct service *service)
{
    if (!service->core)
        return;
    observers_remove(&service->core->observers, &service->observer);
    timer_close(&service->watchdog);
}
