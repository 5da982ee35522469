#include "tools/smafctl/follow.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "base/protocol/message.h"
#include "common/duration.h"
#include "tools/smafctl/session.h"

#define PROGRESS_MS 100
#define STOP_PATIENCE_MS 1000
#define BAR_COLUMNS 24
#define BAR_MIN_TERMINAL_COLUMNS 64

struct follower {
    const char *name;
    struct follow_options options;
    char id[16]; /* empty until the reply */
    bool shows_progress, progress_is_drawn;
    bool asked_to_stop, stopped;
    uint64_t last_heard_ms;
};

static const int stop_signals[] = {SIGINT, SIGTERM, SIGHUP};
static volatile sig_atomic_t caught_signal;

static void on_signal(int number)
{
    caught_signal = number;
}

static void erase_progress(struct follower *follower)
{
    if (follower->progress_is_drawn)
        fputs("\r\033[K", stderr);
    follower->progress_is_drawn = false;
}

static void draw_progress(struct follower *follower, const struct smaf_message *status)
{
    static const char full[BAR_COLUMNS + 1] = "########################";
    long position_ms = reply_number(status, "position_ms");
    long length_ms = MAX(
        reply_number(status, reply_number(status, "duration_ms") > 0 ? "duration_ms" : "length_ms"),
        1);
    const char *state = smaf_message_get(status, "state");
    char position[TIME_TEXT_BYTES];
    char length[TIME_TEXT_BYTES];
    struct winsize window = {0};

    if (!follower->shows_progress || !state || !message_is_word(state))
        return;
    fprintf(stderr, "\r%s / %s", session_format_time(position_ms, position),
            session_format_time(length_ms, length));
    ioctl(STDERR_FILENO, TIOCGWINSZ, &window);
    if (!window.ws_col || window.ws_col >= BAR_MIN_TERMINAL_COLUMNS)
        fprintf(stderr, " [%-*.*s]", BAR_COLUMNS, (int)(position_ms * BAR_COLUMNS / length_ms),
                full);
    fprintf(stderr, " %s", state);
    if (!reply_has(status, "loops", "1"))
        fprintf(stderr, ", pass %ld", reply_number(status, "loops_done") + 1);
    fputs("\033[K", stderr);
    follower->progress_is_drawn = true;
}

static void warn(struct follower *follower, const char *text)
{
    if (!text || follower->options.quiet)
        return;
    erase_progress(follower);
    cli_warning("%s: %s", follower->name, text);
}

static int on_accepted(struct follower *follower, const struct smaf_message *reply)
{
    const char *title = smaf_message_get(reply, "title");

    snprintf(follower->id, sizeof(follower->id), "%ld", reply_number(reply, "id"));
    if (reply_has(reply, "fallback", "yes"))
        warn(follower, "its file cannot be played, so a bundled tone rings; see the daemon's log");
    if (reply_has(reply, "muted", "yes") && !reply_has(reply, "volume", "0"))
        warn(follower, "it is silent, by the profile or by its role's volume");

    if (session.json)
        session_print_json(reply);
    else if (follower->options.detach)
        puts(follower->id);
    if (follower->shows_progress) {
        fprintf(stderr, "Playing %s: ", follower->id);
        cli_print_safe(stderr, title && *title ? title : follower->name);
        fputc('\n', stderr);
    }
    draw_progress(follower, reply);
    return follower->options.detach ? EXIT_SUCCESS : SESSION_CONTINUE;
}

static int on_ended(struct follower *follower, const struct smaf_message *event)
{
    const char *reason = smaf_message_get(event, "reason");
    const char *cause = smaf_message_get(event, "message");

    erase_progress(follower);
    if (reply_has(event, "reason", "finished") || reply_has(event, "reason", "timeout"))
        return EXIT_SUCCESS;
    follower->stopped = true;
    if (reply_has(event, "reason", "stopped"))
        return EXIT_SUCCESS;
    return cli_error("%s: ended early: %s", follower->name, cause ? cause : reason ? reason : "");
}

static int on_message(struct follower *follower, const struct smaf_message *message)
{
    bool is_ok = reply_is(message, "ok");
    bool is_error = reply_is(message, "error");

    /* After the first, a reply is to a `status` or a `stop`, which may have crossed the end. */
    if ((is_ok || is_error) && follower->id[0]) {
        if (is_ok)
            draw_progress(follower, message);
        return SESSION_CONTINUE;
    }
    if (is_ok)
        return on_accepted(follower, message);
    if (is_error)
        return session_report_error(follower->name, message);

    if (session.json)
        session_print_json(message);
    warn(follower, smaf_message_get(message, "warning"));
    if (reply_has(message, "type", "device-lost"))
        warn(follower, smaf_message_get(message, "message"));
    return reply_has(message, "type", "ended") ? on_ended(follower, message) : SESSION_CONTINUE;
}

static int ask(const struct follower *follower, const char *verb)
{
    const char *const fields[] = {"id", follower->id, NULL};
    return session_check(smaf_client_send(session.client, verb, fields)) ? SESSION_CONTINUE
                                                                         : EXIT_FAILURE;
}

static int look_into_silence(struct follower *follower)
{
    if (session_is_frozen()) {
        erase_progress(follower);
        session_check(-ETIMEDOUT);
        follower->stopped = true;
        return EXIT_FAILURE;
    }
    follower->last_heard_ms = duration_now_ms();
    return SESSION_CONTINUE;
}

/* Signals are let in only here, so that none comes between the look at the flag and the wait. */
static int wait_for_daemon(struct follower *follower, const sigset_t *usual_mask)
{
    struct pollfd watch = {smaf_client_fd(session.client), smaf_client_events(session.client), 0};
    bool polls_status = follower->shows_progress && follower->id[0];
    long timeout_ms = follower->asked_to_stop ? STOP_PATIENCE_MS
                      : polls_status          ? PROGRESS_MS
                                              : SESSION_SILENCE_MS;
    struct timespec timeout = {timeout_ms / 1000, timeout_ms % 1000 * 1000000};

    int ready = ppoll(&watch, 1, &timeout, usual_mask);
    if (ready > 0 || (ready < 0 && !caught_signal))
        return SESSION_CONTINUE;
    if (!caught_signal && duration_now_ms() - follower->last_heard_ms >= SESSION_SILENCE_MS)
        return look_into_silence(follower);
    if (!caught_signal)
        return polls_status ? ask(follower, "status") : SESSION_CONTINUE;
    /* Leaving stops it too, but without the wait for silence. */
    if (!follower->id[0] || follower->asked_to_stop)
        return EXIT_FAILURE;
    follower->asked_to_stop = true;
    return ask(follower, "stop");
}

static int follow(struct follower *follower, const sigset_t *usual_mask)
{
    int status = SESSION_CONTINUE;

    while (status == SESSION_CONTINUE) {
        const struct smaf_message *message;
        int result = smaf_client_receive(session.client, &message, 0);
        if (result < 0) {
            erase_progress(follower);
            session_check(result);
            return EXIT_FAILURE;
        }
        if (result)
            follower->last_heard_ms = duration_now_ms();
        status = result ? on_message(follower, message) : wait_for_daemon(follower, usual_mask);
    }
    erase_progress(follower);
    return status;
}

static bool is_capable_terminal(void)
{
    const char *type = getenv("TERM");
    return isatty(STDERR_FILENO) && !(type && strcmp(type, "dumb") == 0);
}

int follow_playback(const char *name, struct follow_options options, bool *stopped)
{
    struct follower follower = {
        .name = name, .options = options, .last_heard_ms = duration_now_ms()};
    sighandler_t usual_handlers[ARRAY_SIZE(stop_signals)];
    sigset_t blocked;
    sigset_t usual_mask;

    follower.shows_progress =
        !options.quiet && !options.detach && !session.json && is_capable_terminal();
    sigemptyset(&blocked);
    for (size_t i = 0; i < ARRAY_SIZE(stop_signals); i++) {
        sigaddset(&blocked, stop_signals[i]);
        usual_handlers[i] = signal(stop_signals[i], on_signal);
        /* As under nohup. A script's `kill -INT` should work though, where its shell ignores it. */
        if (usual_handlers[i] == SIG_IGN && stop_signals[i] == SIGHUP)
            signal(SIGHUP, SIG_IGN);
    }
    sigprocmask(SIG_BLOCK, &blocked, &usual_mask);

    int status = follow(&follower, &usual_mask);
    for (size_t i = 0; i < ARRAY_SIZE(stop_signals); i++)
        signal(stop_signals[i], stop_signals[i] == caught_signal ? SIG_DFL : usual_handlers[i]);
    sigprocmask(SIG_SETMASK, &usual_mask, NULL);
    if (caught_signal) {
        fflush(stdout);
        raise(caught_signal);
    }
    *stopped = follower.stopped;
    return status;
}
