/* smafd-feedback: rings smafd for the programs that ask feedbackd. */
#include <getopt.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <systemd/sd-daemon.h>

#include "common/cli.h"
#include "common/sound-theme.h"
#include "tools/smafd-feedback/service.h"

static const char help[] =
    "Usage: smafd-feedback [OPTION]...\n"
    "Answers org.sigxcpu.Feedback on the session bus in feedbackd's place, so that\n"
    "a phone's calls, messages and alarms ring through smafd.\n\n"
    "  -s, --socket PATH  the daemon's socket\n"
    "  -t, --theme NAME   the sound theme for events with no tone (default: the desktop's)\n"
    "  -h, --help         show this help\n"
    "  -V, --version      show the version";

static int on_signal(sd_event_source *source UNUSED, const struct signalfd_siginfo *info UNUSED,
                     void *is_stopping)
{
    *(bool *)is_stopping = true;
    return 0;
}

static int catch_signals(sd_event *loop, bool *is_stopping)
{
    sigset_t signals;

    signal(SIGPIPE, SIG_IGN);
    sigemptyset(&signals);
    sigaddset(&signals, SIGTERM);
    sigaddset(&signals, SIGINT);
    sigprocmask(SIG_BLOCK, &signals, NULL);
    int result = sd_event_add_signal(loop, NULL, SIGTERM, on_signal, is_stopping);
    return result < 0 ? result : sd_event_add_signal(loop, NULL, SIGINT, on_signal, is_stopping);
}

/* sd_event_exit would close the bus before the callers have heard that their events have ended. */
static int run_loop(sd_event *loop)
{
    bool is_stopping = false;
    int result = catch_signals(loop, &is_stopping);

    if (result >= 0)
        sd_notify(true, "READY=1");
    while (result >= 0 && !is_stopping) {
        if (sd_event_get_state(loop) == SD_EVENT_FINISHED)
            return cli_error("the session bus has closed the connection");
        result = sd_event_run(loop, UINT64_MAX);
    }
    return result < 0 ? cli_error("cannot wait for events: %s", strerror(-result)) : EXIT_SUCCESS;
}

static int serve(const char *socket, const char *theme)
{
    char selected[SOUND_THEME_NAME_BYTES];
    struct feedback_service service;
    struct smaf_error error;
    sd_event *loop;

    if (!theme)
        sound_theme_find_selected(selected);
    int result = sd_event_new(&loop);
    if (result < 0)
        return cli_error("cannot make an event loop: %s", strerror(-result));
    int status =
        feedback_service_start(&service, loop, socket, theme ? theme : selected, &error) < 0
            ? cli_error("%s", error.message)
            : run_loop(loop);
    feedback_service_stop(&service);
    sd_event_unref(loop);
    return status;
}

int main(int argc, char **argv)
{
    static const struct option options[] = {
        {"socket", required_argument, NULL, 's'},
        {"theme", required_argument, NULL, 't'},
        {"help", no_argument, NULL, 'h'},
        {"version", no_argument, NULL, 'V'},
        {0},
    };
    const char *socket = NULL, *theme = NULL;

    for (int option; (option = getopt_long(argc, argv, ":s:t:hV", options, NULL)) != -1;) {
        if (option == 's') {
            socket = optarg;
        } else if (option == 't') {
            theme = optarg;
        } else if (option == 'h') {
            puts(help);
            return cli_finish(EXIT_SUCCESS);
        } else {
            return option == 'V' ? cli_finish(cli_version()) : cli_option_error(option, argv);
        }
    }
    if (optind < argc)
        return cli_usage_error("unexpected argument '%s'", argv[optind]);
    return serve(socket, theme);
}
