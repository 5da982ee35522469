/* smaf play: files and folders, in a terminal. */
#include <getopt.h>
#include <math.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/limits.h"
#include "common/cli.h"
#include "common/duration.h"
#include "common/input.h"
#include "tools/smaf/commands.h"
#include "tools/smaf/terminal.h"

#define REDRAW_NS 100000000
#define BAR "########################"
#define BAR_COLUMNS ((int)sizeof(BAR) - 1)
#define KEYS "Keys: Space pause, Left/Right seek, N next, B back, Q quit"

static const char help[] =
    "Usage: smaf play [OPTION]... FILE|FOLDER...\n"
    "Plays SMAF or MIDI files in turn. It uses the smafd that is running, or starts its own.\n"
    "A TIME is such as 500ms, 2s or 1:30. The FILE - is standard input.\n\n"
    "  -l, --loops N        play each file N times, or \"forever\"\n"
    "      --start TIME     start each file this far in\n"
    "  -D, --device NAME    play to this sound device, as smafd --device does\n"
    "  -s, --socket PATH    play through the daemon at this socket\n"
    "  -q, --quiet          show no titles and no progress\n" INPUT_ENCODING_HELP
    "  -h, --help           show this help\n\n" KEYS;

enum {
    OPTION_START = INPUT_ENCODING_OPTION + 1
};

struct listening {
    struct jukebox jukebox;
    bool is_quiet, wants_help;
    bool has_keys, shows_progress;
};

static const int handled_signals[] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT};
static volatile sig_atomic_t ending_signal, is_told_to_suspend;

static void on_signal(int number)
{
    if (number == SIGTSTP)
        is_told_to_suspend = true;
    else
        ending_signal = number;
}

/* A signal that is ignored, as under nohup, stays so. */
static void catch_signal(int number)
{
    struct sigaction action;

    if (sigaction(number, NULL, &action) == 0 && action.sa_handler != SIG_IGN)
        sigaction(number, &(struct sigaction){.sa_handler = on_signal}, NULL);
}

/* The default action of a signal, such as to end or to suspend the program. */
static void obey_signal(int number)
{
    signal(number, SIG_DFL);
    raise(number);
}

static void print_title(void *context)
{
    const struct listening *listening = context;
    const struct jukebox *jukebox = &listening->jukebox;
    const char *artist = input_tag(jukebox->document, "AN");

    if (listening->is_quiet)
        return;
    cli_clear_status();
    fputs("Playing", stderr);
    if (jukebox->files.count > 1)
        fprintf(stderr, " %zu of %zu", jukebox->index + 1, jukebox->files.count);
    fputs(": ", stderr);
    cli_print_safe(stderr, jukebox_title(jukebox));
    if (artist) {
        fputs(" - ", stderr);
        cli_print_safe(stderr, artist);
    }
    if (input_tag(jukebox->document, "ST")) {
        fputs(" (", stderr);
        cli_print_safe(stderr, input_name(jukebox->files.files[jukebox->index].path));
        fputc(')', stderr);
    }
    fputc('\n', stderr);
}

static void draw_progress(struct jukebox *jukebox)
{
    char position[DURATION_TEXT_BYTES], length[DURATION_TEXT_BYTES];
    uint64_t position_ms = jukebox_position_ms(jukebox);

    cli_show_status("%s / %s [%-*.*s]%s", duration_format(position_ms, position),
                    duration_format(jukebox->length_ms + 999, length), BAR_COLUMNS,
                    (int)(position_ms * BAR_COLUMNS / MAX(jukebox->length_ms, 1)), BAR,
                    jukebox->is_paused ? " paused" : "");
}

/* Ctrl-Z: the daemon would otherwise play on. */
static void suspend(struct listening *listening)
{
    bool was_paused = listening->jukebox.is_paused;

    is_told_to_suspend = false;
    if (!was_paused)
        jukebox_act(&listening->jukebox, JUKEBOX_PAUSE);
    cli_clear_status();
    terminal_release();
    obey_signal(SIGTSTP);
    catch_signal(SIGTSTP);
    listening->has_keys = terminal_take();
    if (!was_paused)
        jukebox_act(&listening->jukebox, JUKEBOX_PAUSE);
}

/* Signals are held from the look at their flags until the wait, so that none is missed. */
static bool wait_for_key(const struct listening *listening)
{
    const struct smaf_client *client = listening->jukebox.client;
    struct pollfd watched[] = {{listening->has_keys ? STDIN_FILENO : -1, POLLIN, 0},
                               {smaf_client_fd(client), smaf_client_events(client), 0}};
    const struct timespec redraw = {.tv_nsec = REDRAW_NS};
    sigset_t all, usual;

    sigfillset(&all);
    sigprocmask(SIG_BLOCK, &all, &usual);
    if (!ending_signal && !is_told_to_suspend)
        ppoll(watched, ARRAY_SIZE(watched), listening->shows_progress ? &redraw : NULL, &usual);
    sigprocmask(SIG_SETMASK, &usual, NULL);
    return watched[0].revents != 0;
}

static void listen_to_all(struct listening *listening)
{
    struct jukebox *jukebox = &listening->jukebox;

    for (jukebox_update(jukebox); !jukebox->is_over && !ending_signal;) {
        enum jukebox_action action = JUKEBOX_NOTHING;
        if (wait_for_key(listening))
            listening->has_keys = terminal_read_key(&action);
        if (is_told_to_suspend)
            suspend(listening);
        jukebox_act(jukebox, action);
        if (listening->shows_progress)
            draw_progress(jukebox);
        jukebox_update(jukebox);
    }
}

static int play(struct listening *listening, char **arguments, int count)
{
    for (size_t i = 0; i < ARRAY_SIZE(handled_signals); i++)
        catch_signal(handled_signals[i]);
    catch_signal(SIGTSTP);

    if (jukebox_open(&listening->jukebox, arguments, count)) {
        listening->has_keys = terminal_take();
        listening->shows_progress = !listening->is_quiet && cli_can_show_status();
        if (listening->has_keys && !listening->is_quiet)
            fputs(KEYS "\n", stderr);
        listen_to_all(listening);
        cli_clear_status();
        terminal_release();
    }
    int status = jukebox_close(&listening->jukebox);
    if (ending_signal)
        obey_signal(ending_signal);
    return status;
}

static bool take_option(struct listening *listening, int option, char **argv)
{
    struct jukebox *jukebox = &listening->jukebox;
    double seconds;

    switch (option) {
    case 'l':
        return cli_parse_loops(optarg, &jukebox->loops);
    case OPTION_START:
        if (!cli_parse_time("--start", optarg, 0, LIMIT_LENGTH_MS / 1000.0, &seconds))
            return false;
        jukebox->start_ms = (uint32_t)lround(seconds * 1000);
        return true;
    case 'D':
        jukebox->device = optarg;
        return true;
    case 's':
        jukebox->socket = optarg;
        return true;
    case 'q':
        listening->is_quiet = true;
        return true;
    case 'h':
        listening->wants_help = true;
        return true;
    default:
        return input_take_option(option, argv);
    }
}

int command_play(int argc, char **argv)
{
    static const struct option options[] = {
        {"loops", required_argument, NULL, 'l'},
        {"start", required_argument, NULL, OPTION_START},
        {"device", required_argument, NULL, 'D'},
        {"socket", required_argument, NULL, 's'},
        {"quiet", no_argument, NULL, 'q'},
        {"encoding", required_argument, NULL, INPUT_ENCODING_OPTION},
        {"help", no_argument, NULL, 'h'},
        {0},
    };
    struct listening listening = {.jukebox = {.loops = 1,
                                              .on_song = print_title,
                                              .context = &listening,
                                              .is_interrupted = &ending_signal}};

    for (int option; (option = getopt_long(argc, argv, ":l:D:s:qh", options, NULL)) != -1;)
        if (!take_option(&listening, option, argv))
            return EXIT_USAGE;
    if (listening.wants_help) {
        puts(help);
        return EXIT_SUCCESS;
    }
    if (optind == argc)
        return cli_usage_error("play needs a file or a folder");
    if (listening.jukebox.device && listening.jukebox.socket)
        return cli_usage_error("a running daemon has its own device; give --device or --socket");
    return play(&listening, argv + optind, argc - optind);
}
