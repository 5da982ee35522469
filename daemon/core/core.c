#include "daemon/core/core.h"

#include <malloc.h>
#include <signal.h>
#include <sys/eventfd.h>
#include <sys/resource.h>

#include "daemon/base/log.h"
#include "daemon/core/policy.h"
#include "daemon/socket/connection.h"
#include "daemon/socket/events.h"
#include "daemon/socket/play.h"
#include "daemon/system/memory.h"

#define TIDY_DELAY_MS 200
#define STOP_PATIENCE_NS (2 * NS_PER_SECOND)

void daemon_use_settings(struct daemon *daemon, struct settings *settings)
{
    static const int priorities[] = {
        [LOG_LEVEL_ERROR] = LOG_ERR,
        [LOG_LEVEL_WARNING] = LOG_WARNING,
        [LOG_LEVEL_INFO] = LOG_INFO,
        [LOG_LEVEL_DEBUG] = LOG_DEBUG,
    };

    daemon->settings = settings;
    daemon->config = settings->config;
    log_set_level(daemon->arguments.verbose ? LOG_DEBUG : priorities[daemon->config->log_level]);
}

void daemon_note_activity(struct daemon *daemon)
{
    timer_set_after(&daemon->tidy, TIDY_DELAY_MS);
}

static void on_tidy(void *context)
{
    struct daemon *daemon = context;
    daemon->memory_locked = memory_trim_and_lock();
}

/*
 * A notice stays in its ring until the listener hears what it tells of. This takes its turn with
 * the clients: at a higher priority, a file full of events could keep its own `stop` from being
 * read.
 */
static void deliver_notices(void *context)
{
    struct daemon *daemon = context;
    struct ring *ring = audio_notices(daemon->audio);
    uint64_t now_ns = clock_now_ns();
    const struct notice *next;

    while ((next = ring_peek(ring)) && next->heard_ns <= now_ns) {
        struct notice notice = *next;
        ring_pop(ring);
        events_deliver(&notice);
    }
    if (next)
        timer_set(&daemon->next_notice, next->heard_ns);
}

static int on_audio(sd_event_source *source UNUSED, int fd, uint32_t events UNUSED, void *context)
{
    struct daemon *daemon = context;
    struct audio_report report;
    eventfd_t count;

    eventfd_read(fd, &count);
    while (audio_take_report(daemon->audio, &report)) {
        if (report.type == AUDIO_ALIVE)
            service_notify("WATCHDOG=1");
        else
            output_control_take_report(&daemon->output, &report);
    }
    deliver_notices(daemon);
    return 0;
}

static int on_signal(sd_event_source *source UNUSED, const struct signalfd_siginfo *signal,
                     void *context)
{
    struct daemon *daemon = context;

    if (signal->ssi_signo != SIGHUP)
        daemon->stopping = true;
    else if (!daemon->stopping)
        reload_request(daemon, NULL);
    return 0;
}

/* Before any thread starts, since each inherits the mask. */
static int watch_signals(struct daemon *daemon)
{
    static const int signals[] = {SIGTERM, SIGINT, SIGHUP};
    sigset_t set;
    int result = 0;

    signal(SIGPIPE, SIG_IGN);
    sigemptyset(&set);
    for (size_t i = 0; i < ARRAY_SIZE(signals) && result >= 0; i++) {
        sigaddset(&set, signals[i]);
        pthread_sigmask(SIG_BLOCK, &set, NULL);
        result = sd_event_add_signal(daemon->loop, NULL, signals[i], on_signal, daemon);
    }
    return result;
}

static void prepare_process(void)
{
    struct rlimit files;

    /* The usual soft limit is for select(), and is below the limit on clients. */
    if (getrlimit(RLIMIT_NOFILE, &files) == 0) {
        files.rlim_cur = MAX(files.rlim_cur, MIN(files.rlim_max, 8 * (rlim_t)LIMIT_CLIENTS));
        setrlimit(RLIMIT_NOFILE, &files);
    }
#ifdef __GLIBC__
    /* Workers come and go, and would each leave an arena that is never trimmed. */
    mallopt(M_ARENA_MAX, 1);
#endif
    device_prepare_library();
}

static int start_loop(struct daemon *daemon)
{
    int result = sd_event_new(&daemon->loop);
    if (result >= 0)
        result = watch_signals(daemon);
    if (result >= 0)
        result = workers_init(&daemon->workers, daemon->loop);
    if (result >= 0)
        result = timer_init(&daemon->tidy, daemon->loop, on_tidy, daemon);
    if (result >= 0)
        result = timer_init(&daemon->next_notice, daemon->loop, deliver_notices, daemon);
    if (result >= 0)
        result = output_control_init(&daemon->output, daemon);
    if (result >= 0)
        result = audio_new(&daemon->audio);
    if (result >= 0)
        result = sd_event_add_io(daemon->loop, &daemon->audio_source, audio_fd(daemon->audio),
                                 EPOLLIN, on_audio, daemon);
    return result < 0 ? result : service_init(daemon);
}

static int start(struct daemon *daemon)
{
    struct settings *settings;
    struct config_error error;

    prepare_process();
    int result = settings_load(&settings, daemon->arguments.config, &error);
    if (result < 0) {
        log_error("%s", error.message);
        return result;
    }
    daemon_use_settings(daemon, settings);
    daemon->profile = (enum profile)daemon->config->profile;

    result = start_loop(daemon);
    if (result < 0) {
        log_error("cannot start: %s", strerror(-result));
        return result;
    }
    result = listener_open(&daemon->listener, daemon, daemon->arguments.socket);
    return result < 0 ? result : modules_start(daemon);
}

static int serve(struct daemon *daemon)
{
    policy_apply(daemon);
    daemon_note_activity(daemon);
    log_info("listening at %s", daemon->listener.address.sun_path);
    service_notify("READY=1");

    while (!daemon->stopping) {
        int result = sd_event_run(daemon->loop, UINT64_MAX);
        if (result < 0 && result != -ENOMEM) {
            log_error("the event loop failed: %s", strerror(-result));
            return result;
        }
    }
    return 0;
}

/* Lets sounds fade, clients hear of it, and workers return. */
static void wind_down(struct daemon *daemon)
{
    uint64_t deadline_ns = clock_now_ns() + STOP_PATIENCE_NS;

    daemon->stopping = true;
    service_notify("STOPPING=1");
    listener_close(&daemon->listener);
    for (struct connection *client = daemon->connections; client; client = client->next)
        play_cancel(client);
    modules_panic(daemon);
    playbacks_end_all(daemon, 0, END_SHUTDOWN);

    for (uint64_t now_ns = clock_now_ns();
         now_ns < deadline_ns && (daemon->playbacks || daemon->workers.running);
         now_ns = clock_now_ns())
        sd_event_run(daemon->loop, (deadline_ns - now_ns) / NS_PER_US);
}

/* A thread that is stuck in a device or a file could still touch anything, so nothing is freed. */
static _Noreturn void leave_stuck(struct daemon *daemon, int status)
{
    log_warning("a device or a file does not answer; leaving without it");
    modules_abort(daemon);
    _exit(status);
}

static void release(struct daemon *daemon, int status)
{
    listener_close(&daemon->listener);
    if (daemon->workers.running || (daemon->audio && !audio_join(daemon->audio)))
        leave_stuck(daemon, status);

    /* Closing a client's descriptor may not be left to a worker any more. */
    daemon->workers.closed = true;
    while (daemon->playbacks)
        playback_free(daemon->playbacks);
    while (daemon->connections)
        connection_free(daemon->connections);
    modules_stop(daemon);

    service_close(daemon);
    sd_event_source_disable_unref(daemon->audio_source);
    audio_free(daemon->audio);
    output_control_close(&daemon->output);
    timer_close(&daemon->next_notice);
    timer_close(&daemon->tidy);
    workers_close(&daemon->workers);
    sd_event_unref(daemon->loop);
    settings_unref(daemon->settings);
}

int daemon_run(const struct daemon_arguments *arguments)
{
    struct daemon daemon = {.arguments = *arguments};

    log_open();
    int result = start(&daemon);
    if (result == 0) {
        result = serve(&daemon);
        wind_down(&daemon);
    }
    int status = result < 0 ? EXIT_FAILURE : EXIT_SUCCESS;
    release(&daemon, status);
    return status;
}
