#include "daemon/core/core.h"

#include <sys/eventfd.h>

#include "base/limits.h"
#include "daemon/base/log.h"
#include "daemon/core/playback.h"
#include "daemon/core/policy.h"
#include "daemon/core/progress.h"

#define STOP_PATIENCE_NS (2 * NS_PER_SECOND)
#define ROOT ((uid_t)0)

void core_use_config(struct core *core, struct config *config)
{
    static const int priorities[] = {
        [LOG_LEVEL_ERROR] = LOG_ERR,
        [LOG_LEVEL_WARNING] = LOG_WARNING,
        [LOG_LEVEL_INFO] = LOG_INFO,
        [LOG_LEVEL_DEBUG] = LOG_DEBUG,
    };
    struct config *old = core->config;

    /* A profile that a client chose lasts until the file names another. */
    if (!old || config->profile != old->profile)
        core->profile = (enum profile)config->profile;
    core->config = config_ref(config);
    config_unref(old);
    log_set_level(core->overrides.verbose ? LOG_DEBUG : priorities[config->log_level]);
    budget_set_limit(&core->budget, (size_t)config->memory_budget_mib * MIB);

    for (size_t i = 0; i < config->faults.count; i++)
        log_error("%s; going on without it", config->faults.items[i]);
    if (config->is_access_in_doubt)
        log_error("that may have been about access, so only root and smafd's own user are let in");
    for (size_t i = 0; i < config->warnings.count; i++)
        log_warning("%s", config->warnings.items[i]);
}

void core_set_profile(struct core *core, enum profile profile)
{
    core->profile = profile;
    log_info("the profile is now %s", profile_names[profile]);
    policy_apply(core);
}

void core_pulse(const struct core *core, struct pulse *pulse)
{
    const struct profile_config *profile = &core->config->profiles[core->profile];

    if (!profile->vibration)
        pulse->vibration_ms = 0;
    if (!profile->led)
        pulse->led_ms = 0;
    if (pulse->vibration_ms || pulse->led_ms)
        OBSERVERS_CALL(core->observers, pulsed, pulse);
}

unsigned core_panic(struct core *core, uid_t user)
{
    OBSERVERS_CALL(core->observers, panic);
    return playbacks_end_all(core, user, END_PANIC);
}

void core_describe(struct core *core, struct status *status)
{
    output_control_describe(&core->output, status);
    budget_describe(&core->budget, status);
    OBSERVERS_CALL(core->observers, describe, status);
}

void core_note_freed(const struct core *core)
{
    OBSERVERS_CALL(core->observers, memory_freed);
}

/*
 * A notice stays in its ring until the listener hears what it tells of. This takes its turn with
 * the clients: at a higher priority, a file full of events could keep its own `stop` from being
 * read.
 */
static void deliver_notices(void *context)
{
    struct core *core = context;
    struct ring *ring = audio_notices(core->audio);
    uint64_t now_ns = clock_now_ns();
    const struct notice *next;

    while ((next = ring_peek(ring)) && next->heard_ns <= now_ns) {
        struct notice notice = *next;
        ring_pop(ring);
        progress_follow(&notice);
    }
    if (next)
        timer_set(&core->next_notice, next->heard_ns);
}

static int on_audio(sd_event_source *source UNUSED, int fd, uint32_t events UNUSED, void *context)
{
    struct core *core = context;
    struct audio_report report;
    eventfd_t count;

    eventfd_read(fd, &count);
    while (audio_take_report(core->audio, &report)) {
        if (report.type == AUDIO_ALIVE)
            OBSERVERS_CALL(core->observers, audio_alive);
        else
            output_control_take_report(&core->output, &report);
    }
    deliver_notices(core);
    return 0;
}

int core_init(struct core *core, sd_event *loop, struct config *config,
              const struct overrides *overrides)
{
    *core = (struct core){.overrides = *overrides, .loop = loop, .budget = BUDGET_INIT};
    core_use_config(core, config);

    int result = workers_init(&core->workers, loop);
    if (result >= 0)
        result = timer_init(&core->next_notice, loop, deliver_notices, core);
    if (result >= 0)
        result = output_control_init(&core->output, core);
    if (result >= 0)
        result = audio_new(&core->audio);
    if (result >= 0)
        result = sd_event_add_io(loop, &core->audio_source, audio_fd(core->audio), EPOLLIN,
                                 on_audio, core);
    return MIN(result, 0);
}

void core_stop(struct core *core)
{
    uint64_t deadline_ns = clock_now_ns() + STOP_PATIENCE_NS;

    core->stopping = true;
    OBSERVERS_CALL(core->observers, panic);
    playbacks_end_all(core, ROOT, END_SHUTDOWN);

    for (uint64_t now_ns = clock_now_ns();
         now_ns < deadline_ns && (core->playbacks || core->workers.running);
         now_ns = clock_now_ns())
        sd_event_run(core->loop, (deadline_ns - now_ns) / NS_PER_US);
}

bool core_join(struct core *core)
{
    if (core->workers.running || (core->audio && !audio_join(core->audio)))
        return false;

    /* Closing a client's descriptor may not be left to a worker any more. */
    core->workers.closed = true;
    while (core->playbacks)
        playback_free(core->playbacks);
    return true;
}

void core_close(struct core *core)
{
    sd_event_source_disable_unref(core->audio_source);
    audio_free(core->audio);
    output_control_close(&core->output);
    timer_close(&core->next_notice);
    workers_close(&core->workers);
    config_unref(core->config);
}
