/* smafd: reads the command line, and puts the core and its adapters together. */
#include <errno.h>
#include <getopt.h>
#include <stdlib.h>

#include <systemd/sd-daemon.h>

#include "common/cli.h"
#include "daemon/base/log.h"
#include "daemon/core/core.h"
#include "daemon/core/load-worker.h"
#include "daemon/core/policy.h"
#include "daemon/display/adapter.h"
#include "daemon/feedback/feedback.h"
#include "daemon/midi/midi.h"
#include "daemon/socket/server.h"
#include "daemon/system/memory.h"
#include "daemon/system/process.h"
#include "daemon/system/scheduling.h"
#include "daemon/system/service.h"

struct daemon {
    sd_event *loop;
    bool is_told_to_stop;
    struct core core;

    struct service service;
    struct server server;
    struct scheduling scheduling;
    struct memory_keeper memory;
    struct midi *midi;
    struct feedback_switch *feedback;
    struct display_adapter *display;
};

static const char usage[] =
    "Usage: smafd [OPTION]...\n"
    "Plays SMAF ringtones from a socket, and MIDI from the ALSA sequencer.\n"
    "\n"
    "  -c, --config FILE   read this, not ~/.config/smafd/smafd.conf or " SYSCONFDIR "/smafd.conf\n"
    "  -s, --socket PATH   listen here, not at $XDG_RUNTIME_DIR/smafd.socket\n"
    "  -D, --device PCM    play to this ALSA device, whatever the configuration says\n"
    "  -p, --private       serve one program: no sequencer port, LED, motor or named frames\n"
    "  -t, --check         check the configuration and its tones, and exit\n"
    "  -v, --verbose       log all that happens\n"
    "  -h, --help          show this help\n"
    "  -V, --version       show the version\n";

static const struct option options[] = {
    {"config", required_argument, NULL, 'c'},
    {"socket", required_argument, NULL, 's'},
    {"device", required_argument, NULL, 'D'},
    {"check", no_argument, NULL, 't'},
    {"verbose", no_argument, NULL, 'v'},
    {"help", no_argument, NULL, 'h'},
    {"version", no_argument, NULL, 'V'},
    {"private", no_argument, NULL, 'p'},
    {0},
};

static int check(const char *path)
{
    struct config *config;
    struct smaf_error cause;
    int status = EXIT_SUCCESS;

    if (config_load(&config, path) < 0)
        return cli_error("out of memory");
    for (size_t i = 0; i < config->faults.count; i++)
        status = cli_error("%s", config->faults.items[i]);
    for (size_t i = 0; i < config->warnings.count; i++)
        cli_warning("%s", config->warnings.items[i]);
    for (size_t i = 0; i < config->tone_count; i++) {
        const struct tone_config *tone = &config->tones[i];
        if (load_try_tone(config, tone, &cause) < 0)
            status = cli_error("tone \"%s\": %s: %s", tone->name,
                               tone->file ? tone->file : "the bundled sound", cause.message);
    }
    if (status == EXIT_SUCCESS) {
        cli_print_safe(stdout, config->path ? config->path : "no file, so the defaults");
        puts(": ok");
    }
    config_unref(config);
    return status;
}

static int on_signal(sd_event_source *source UNUSED, const struct signalfd_siginfo *signal,
                     void *context)
{
    struct daemon *daemon = context;

    if (signal->ssi_signo != SIGHUP)
        daemon->is_told_to_stop = true;
    else if (!daemon->is_told_to_stop)
        reload_request(&daemon->core);
    return 0;
}

static int cannot_start(int result)
{
    log_error("cannot start: %s", strerror(-result));
    return result;
}

/* Started by a client's call, the daemon has nobody to mend the file, and the phone must ring. */
static bool refuses_to_start(const struct config *config)
{
    if (sd_listen_fds(false) > 0)
        return false;
    for (size_t i = 0; i < config->faults.count; i++)
        log_error("%s", config->faults.items[i]);
    return config->faults.count > 0;
}

static int start_core(struct daemon *daemon, const struct overrides *overrides)
{
    struct config *config;

    process_prepare();
    device_prepare_library();
    int result = config_load(&config, overrides->config_path);
    if (result < 0)
        return cannot_start(result);
    if (refuses_to_start(config)) {
        config_unref(config);
        return -EINVAL;
    }
    result = sd_event_new(&daemon->loop);
    if (result >= 0)
        result = process_watch_signals(daemon->loop, on_signal, daemon);
    if (result >= 0)
        result = core_init(&daemon->core, daemon->loop, config, overrides);
    config_unref(config);
    return result < 0 ? cannot_start(result) : 0;
}

/* The socket comes first, so that a second daemon leaves before it has touched anything. */
static int start_adapters(struct daemon *daemon, const char *socket_path)
{
    struct core *core = &daemon->core;

    int result = server_open(&daemon->server, core, socket_path);
    if (result < 0)
        return result;
    scheduling_init(&daemon->scheduling, core);
    result = service_init(&daemon->service, core);
    if (result == 0)
        result = memory_keeper_init(&daemon->memory, core);
    if (result < 0)
        return cannot_start(result);

    if (!core->overrides.is_private) {
        daemon->midi = midi_new(core);
        daemon->feedback = feedback_new(core);
        if (!daemon->midi || !daemon->feedback)
            return cannot_start(-ENOMEM);
    }
    daemon->display = display_adapter_new(core);
    if (!daemon->display)
        return cannot_start(-ENOMEM);
    daemon->server.viewers = (struct viewer_source){display_adapter_add_viewer, daemon->display};
    return 0;
}

static int serve(struct daemon *daemon)
{
    int result = 0;

    policy_apply(&daemon->core);
    core_note_freed(&daemon->core);
    log_info("listening at %s", daemon->server.listener.address.sun_path);
    service_notify("READY=1");

    while (!daemon->is_told_to_stop && (result >= 0 || result == -ENOMEM))
        result = sd_event_run(daemon->loop, UINT64_MAX);
    if (!daemon->is_told_to_stop)
        log_error("the event loop failed: %s", strerror(-result));

    service_notify("STOPPING=1");
    server_stop(&daemon->server);
    core_stop(&daemon->core);
    return MIN(result, 0);
}

static void release(struct daemon *daemon, int status)
{
    server_stop(&daemon->server);
    if (!core_join(&daemon->core)) {
        /* A thread that is stuck in a device or a file could touch anything, so nothing is freed.
         */
        log_warning("a device or a file does not answer; leaving without it");
        midi_abort(daemon->midi);
        feedback_abort(daemon->feedback);
        _exit(status);
    }
    server_close(&daemon->server);
    display_adapter_free(daemon->display);
    feedback_free(daemon->feedback);
    midi_free(daemon->midi);
    memory_keeper_close(&daemon->memory);
    scheduling_close(&daemon->scheduling);
    service_close(&daemon->service);
    core_close(&daemon->core);
    sd_event_unref(daemon->loop);
}

/* Serves until SIGTERM or SIGINT. Returns the exit status. */
static int run(const struct overrides *overrides, const char *socket_path)
{
    struct daemon daemon = {0};

    log_open();
    int result = start_core(&daemon, overrides);
    if (result == 0)
        result = start_adapters(&daemon, socket_path);
    if (result == 0)
        result = serve(&daemon);
    int status = result < 0 ? EXIT_FAILURE : EXIT_SUCCESS;
    release(&daemon, status);
    return status;
}

int main(int argc, char **argv)
{
    struct overrides overrides = {0};
    const char *socket_path = NULL;
    bool only_check = false;

    for (int option; (option = getopt_long(argc, argv, ":c:s:D:ptvhV", options, NULL)) != -1;) {
        switch (option) {
        case 'c':
            overrides.config_path = optarg;
            break;
        case 's':
            socket_path = optarg;
            break;
        case 'D':
            overrides.device = optarg;
            break;
        case 'p':
            overrides.is_private = true;
            break;
        case 't':
            only_check = true;
            break;
        case 'v':
            overrides.verbose = true;
            break;
        case 'h':
            fputs(usage, stdout);
            return cli_finish(EXIT_SUCCESS);
        case 'V':
            return cli_finish(cli_version());
        default:
            return cli_option_error(option, argv);
        }
    }
    if (optind < argc)
        return cli_usage_error("unexpected argument \"%s\"; smafctl plays files", argv[optind]);
    return only_check ? cli_finish(check(overrides.config_path)) : run(&overrides, socket_path);
}
