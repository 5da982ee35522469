#include "daemon/core/reload.h"

#include "daemon/base/log.h"
#include "daemon/core/core.h"
#include "daemon/core/policy.h"

static void adopt(struct core *core, struct config *config)
{
    /* Observers may still point into the old one. */
    struct config *old = config_ref(core->config);

    core_use_config(core, config);
    OBSERVERS_CALL(core->observers, configured);
    output_control_configure(&core->output);
    policy_apply(core);
    config_unref(old);
}

static void finish(struct reload *reload)
{
    struct core *core = reload->core;
    const struct log_field fields[] = {{"SMAFD_EVENT", "reload"}, {0}};
    struct config *config = reload->config;
    const char *failure = !config                ? "cannot reload: out of memory or threads"
                          : config->faults.count ? config->faults.items[0]
                                                 : NULL;

    if (failure) {
        log_write(LOG_ERR, fields, "%s; the old settings stay", failure);
    } else {
        adopt(core, config);
        log_write(LOG_INFO, fields, "reloaded %s",
                  core->config->path ? core->config->path : "the defaults");
    }
    reload->running = false;
    OBSERVERS_CALL(core->observers, reloaded, failure);
    config_unref(config);
    core_note_freed(core);
}

static void start(struct reload *reload)
{
    reload->running = true;
    reload->again = false;
    reload->config = NULL;
    if (job_start(&reload->core->workers, &reload->job) < 0)
        finish(reload);
}

static void reload_run(struct job *job)
{
    struct reload *reload = (struct reload *)job;
    config_load(&reload->config, reload->core->overrides.config_path);
}

static void reload_done(struct job *job)
{
    struct reload *reload = (struct reload *)job;

    if (reload->again) {
        config_unref(reload->config);
        start(reload);
    } else {
        finish(reload);
    }
}

void reload_request(struct core *core)
{
    struct reload *reload = &core->reload;

    if (reload->running) {
        reload->again = true;
        return;
    }
    reload->core = core;
    reload->job = (struct job){.run = reload_run, .done = reload_done};
    OBSERVERS_CALL(core->observers, reloading);
    start(reload);
}
