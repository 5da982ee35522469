#include "daemon/core/reload.h"

#include <string.h>

#include "daemon/base/log.h"
#include "daemon/core/core.h"
#include "daemon/core/policy.h"
#include "daemon/socket/connection.h"

static void adopt(struct daemon *daemon, struct settings *settings)
{
    struct settings *old = daemon->settings;

    /* A profile that a client chose lasts until the file names another. */
    if (settings->config->profile != old->config->profile)
        daemon->profile = (enum profile)settings->config->profile;
    daemon_use_settings(daemon, settings);

    int result = daemon->stopping ? 0 : listener_set_access(&daemon->listener);
    if (result < 0)
        log_warning("cannot set the socket's mode or group: %s", strerror(-result));
    modules_configure(daemon);
    output_control_configure(&daemon->output);
    policy_apply(daemon);
    settings_unref(old);
}

static void finish(struct reload *reload)
{
    struct daemon *daemon = reload->daemon;
    const struct log_field fields[] = {{"SMAFD_EVENT", "reload"}, {0}};

    if (reload->settings) {
        adopt(daemon, reload->settings);
        log_write(LOG_INFO, fields, "reloaded %s",
                  daemon->config->path ? daemon->config->path : "the defaults");
    } else {
        log_write(LOG_ERR, fields, "%s; the old settings stay", reload->error.message);
    }
    for (struct connection *client = daemon->connections; client; client = client->next) {
        if (client->awaits_reload && reload->settings)
            connection_reply(client, NULL);
        else if (client->awaits_reload)
            connection_refuse(client, REFUSAL_BAD_CONFIG, "%s", reload->error.message);
        client->awaits_reload = false;
    }
    reload->running = false;
    service_notify("READY=1");
    daemon_note_activity(daemon);
}

static void start(struct reload *reload)
{
    reload->running = true;
    reload->again = false;
    reload->settings = NULL;
    if (job_start(&reload->daemon->workers, &reload->job) < 0) {
        config_blame(NULL, 0, "cannot start a thread", &reload->error);
        finish(reload);
    }
}

static void reload_run(struct job *job)
{
    struct reload *reload = (struct reload *)job;
    settings_load(&reload->settings, reload->daemon->arguments.config, &reload->error);
}

static void reload_done(struct job *job)
{
    struct reload *reload = (struct reload *)job;

    if (reload->again) {
        settings_unref(reload->settings);
        start(reload);
    } else {
        finish(reload);
    }
}

void reload_request(struct daemon *daemon, struct connection *client)
{
    struct reload *reload = &daemon->reload;

    if (client)
        client->awaits_reload = true;
    if (reload->running) {
        reload->again = true;
        return;
    }
    reload->daemon = daemon;
    reload->job = (struct job){.run = reload_run, .done = reload_done};
    service_notify("RELOADING=1");
    start(reload);
}
