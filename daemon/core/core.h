/* The whole daemon. All of it belongs to the control thread. */
#pragma once

#include "daemon/core/output-control.h"
#include "daemon/core/reload.h"
#include "daemon/module.h"
#include "daemon/socket/listener.h"
#include "daemon/system/service.h"

#define DAEMON_MAX_MODULES 8

/* From the command line; NULL where it says nothing. */
struct daemon_arguments {
    const char *config, *socket, *device;
    bool verbose;
};

struct daemon {
    struct daemon_arguments arguments;
    sd_event *loop;
    struct workers workers;

    struct settings *settings;
    const struct config *config; /* the settings' own */
    enum profile profile;
    struct reload reload;

    struct listener listener;
    struct connection *connections;
    struct playback *playbacks; /* the oldest first */
    int32_t last_id;

    struct audio *audio;
    sd_event_source *audio_source;
    struct timer next_notice;
    struct output_control output;

    struct service service;
    void *modules[DAEMON_MAX_MODULES];
    size_t modules_started;

    struct timer tidy;
    bool memory_locked;
    bool stopping;
};

/* Serves until SIGTERM or SIGINT. Returns the exit status. */
int daemon_run(const struct daemon_arguments *arguments);

/* Takes the reference; the caller lets go of the settings that were in use. */
void daemon_use_settings(struct daemon *daemon, struct settings *settings);

/* Memory has been freed: once nothing more has happened for a while, it goes back to the system. */
void daemon_note_activity(struct daemon *daemon);
