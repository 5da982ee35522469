#include <fcntl.h>
#include <getopt.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/limits.h"
#include "common/file-list.h"
#include "common/input.h"
#include "common/value.h"
#include "tools/smafctl/commands.h"
#include "tools/smafctl/follow.h"
#include "tools/smafctl/session.h"

static const char usage[] =
    "Usage: smafctl play [OPTION]... FILE...\n"
    "   or: smafctl play [OPTION]... --tone NAME\n"
    "Plays SMAF or MIDI files in turn, and waits for the end. Ctrl-C stops the sound.\n"
    "A FILE may be a folder, or - for standard input.\n"
    "A TIME is such as 250ms, 1.5s, 2min or 1:30. A bare number is milliseconds.\n"
    "\n"
    "  -t, --tone NAME     play a tone of smafd.conf, or call, message or alarm\n"
    "  -d, --detach        print the id and return; the sound plays on\n"
    "  -r, --role ROLE     alarm, ringtone, notification, media or midi\n"
    "  -l, --loops N       play N times, or \"forever\"\n"
    "      --gap TIME      silence between loops\n"
    "      --timeout TIME  stop after this long\n"
    "      --fade-in TIME  rise from silence\n"
    "      --start TIME    start this far in\n"
    "      --phrase NAME   play only this phrase of the file, such as PA\n"
    "  -v, --volume N      0 to 100 percent\n"
    "      --pan N         -100 (left) to 100 (right)\n"
    "      --speed N       25 to 400 percent\n"
    "      --key N         transpose by -12 to 12 semitones\n"
    "  -q, --quiet         show no progress and no warnings\n" SESSION_OPTIONS_HELP;

/* The options that become fields of the request. */
static const struct {
    const char *option, *field;
    char letter;
} passed[] = {
    {"tone", "tone", 't'},    {"role", "role", 'r'},        {"loops", "loops", 'l'},
    {"gap", "gap_ms", 0},     {"timeout", "timeout_ms", 0}, {"fade-in", "fade_in_ms", 0},
    {"start", "start_ms", 0}, {"phrase", "phrase", 0},      {"volume", "volume", 'v'},
    {"pan", "pan", 0},        {"speed", "speed", 0},        {"key", "key", 0},
};

#define PASSED_COUNT ARRAY_SIZE(passed)
#define FIRST_LONG_OPTION 256

struct play {
    const char *values[PASSED_COUNT]; /* the tone's name first */
    struct follow_options follow;
};

static int code_of(size_t index)
{
    return passed[index].letter ? passed[index].letter : FIRST_LONG_OPTION + (int)index;
}

static int take_option(struct play *play, int option, char **argv)
{
    for (size_t i = 0; i < PASSED_COUNT; i++) {
        if (option == code_of(i)) {
            play->values[i] = optarg;
            return SESSION_CONTINUE;
        }
    }
    if (option == 'd') {
        play->follow.detach = true;
    } else if (option == 'q') {
        play->follow.quiet = true;
    } else if (option == 's') {
        session.socket = optarg;
    } else if (option == 'j') {
        session.json = true;
    } else if (option == 'h') {
        fputs(usage, stdout);
        return EXIT_SUCCESS;
    } else {
        return cli_option_error(option, argv);
    }
    return SESSION_CONTINUE;
}

static int parse_options(struct play *play, int argc, char **argv)
{
    static const struct option own[] = {
        {"detach", no_argument, NULL, 'd'},       {"quiet", no_argument, NULL, 'q'},
        {"socket", required_argument, NULL, 's'}, {"json", no_argument, NULL, 'j'},
        {"help", no_argument, NULL, 'h'},         {0},
    };
    struct option options[PASSED_COUNT + ARRAY_SIZE(own)];
    int status = SESSION_CONTINUE;
    int option;

    for (size_t i = 0; i < PASSED_COUNT; i++)
        options[i] = (struct option){passed[i].option, required_argument, NULL, code_of(i)};
    memcpy(options + PASSED_COUNT, own, sizeof(own));
    while (status == SESSION_CONTINUE &&
           (option = getopt_long(argc, argv, ":t:r:l:v:dqs:jh", options, NULL)) != -1)
        status = take_option(play, option, argv);
    return status;
}

static void list_fields(const struct play *play, const char **fields)
{
    for (size_t i = 0; i < PASSED_COUNT; i++) {
        if (play->values[i]) {
            *fields++ = passed[i].field;
            *fields++ = play->values[i];
        }
    }
    if (play->follow.detach) {
        *fields++ = "detach";
        *fields++ = "yes";
    }
    *fields = NULL;
}

/* A pipe is read here, where it may take as long as it likes. */
static bool send_content(const char *path, const char *const *fields)
{
    struct buffer content = {0};
    struct smaf_error error;

    if (input_read(path, LIMIT_FILE_BYTES, &content, &error) < 0) {
        bool could_be_tone = !strpbrk(path, "./") && !cli_is_dash(path);
        cli_error("%s: %s%s", input_name(path), error.message,
                  could_be_tone ? "; for a named tone use --tone" : "");
        return false;
    }
    bool sent =
        session_connect() &&
        session_check(smaf_client_play_data(session.client, content.data, content.size, fields));
    buffer_free(&content);
    return sent;
}

static bool send_file(const char *path, const char *const *fields)
{
    struct stat status;
    bool is_regular = !cli_is_dash(path) && stat(path, &status) == 0 && S_ISREG(status.st_mode);
    int fd = is_regular ? open(path, O_RDONLY | O_CLOEXEC) : -1;

    if (fd < 0)
        return send_content(path, fields);
    bool sent = session_connect() && session_check(smaf_client_play_fd(session.client, fd, fields));
    close(fd);
    return sent;
}

static int play_files(const struct play *play, const char *const *fields, char **paths, int count)
{
    struct file_list list = {0};
    bool has_failed = !file_list_collect(&list, paths, count, FILE_KIND_SONG, NULL);
    bool stopped = false;

    for (size_t i = 0; i < list.count && !stopped && !session.is_unreachable; i++) {
        const char *path = list.files[i].path;
        if (!send_file(path, fields) ||
            follow_playback(input_name(path), play->follow, &stopped) != EXIT_SUCCESS)
            has_failed = true;
        /* A late reply about this file must not be taken for the next one's. */
        smaf_client_free(session.client);
        session.client = NULL;
    }
    file_list_free(&list);
    return has_failed ? EXIT_FAILURE : EXIT_SUCCESS;
}

static void warn_of_timeout(const char *const *fields)
{
    struct smaf_error warning;

    for (; fields[0]; fields += 2) {
        if (strcmp(fields[0], "timeout_ms") == 0 && value_timeout_lacks_unit(fields[1], &warning))
            cli_warning("%s", warning.message);
    }
}

int command_play(int argc, char **argv)
{
    struct play play = {0};
    const char *fields[2 * (PASSED_COUNT + 1) + 1];
    bool stopped;

    int status = parse_options(&play, argc, argv);
    if (status != SESSION_CONTINUE)
        return status;

    const char *tone = play.values[0];
    if (!tone == (optind == argc))
        return cli_usage_error("play takes either a FILE or --tone NAME");
    if (play.follow.detach && !tone && (argc - optind > 1 || path_is_folder(argv[optind])))
        return cli_usage_error("--detach takes one file");
    list_fields(&play, fields);
    if (!session_is_valid("play", fields))
        return EXIT_USAGE;
    if (!play.follow.quiet)
        warn_of_timeout(fields);

    if (!tone)
        return play_files(&play, fields, argv + optind, argc - optind);
    if (!session_connect() || !session_check(smaf_client_send(session.client, "play", fields)))
        return EXIT_FAILURE;
    return follow_playback(tone, play.follow, &stopped);
}
