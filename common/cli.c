#include "common/cli.h"

#include <errno.h>
#include <getopt.h>
#include <limits.h>
#include <locale.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include <smaf/player.h>

#include "base/limits.h"
#include "base/text.h"
#include "common/duration.h"

#define MESSAGE_BYTES (2 * PATH_MAX)

/* With wrapping off, the terminal itself cuts a line that is too long, whatever its characters. */
#define CLEAR_LINE "\r\033[K"
#define WRAP_OFF "\033[?7l"
#define WRAP_ON "\033[?7h"

/* The subcommand that is running, for the pointer to its help. */
static const char *command_name;

static bool is_status_shown;
static char last_error[MESSAGE_BYTES];

bool cli_is_dash(const char *path)
{
    return strcmp(path, "-") == 0;
}

void cli_print_safe(FILE *stream, const char *text)
{
    while (*text) {
        char piece[256];
        text += text_copy_safe(piece, sizeof(piece), text);
        fputs(piece, stream);
    }
}

bool cli_can_show_status(void)
{
    const char *type = getenv("TERM");
    return isatty(STDERR_FILENO) && !(type && strcmp(type, "dumb") == 0);
}

void cli_show_status(const char *format, ...)
{
    char message[MESSAGE_BYTES], line[MESSAGE_BYTES];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof(message), format, arguments);
    va_end(arguments);
    text_copy_safe(line, sizeof(line), message);
    fprintf(stderr, CLEAR_LINE WRAP_OFF "%s" WRAP_ON, line);
    is_status_shown = true;
}

void cli_clear_status(void)
{
    if (is_status_shown)
        fputs(CLEAR_LINE, stderr);
    is_status_shown = false;
}

static PRINTF_LIKE(2, 0) void report(const char *kind, const char *format, va_list arguments)
{
    char message[MESSAGE_BYTES], line[MESSAGE_BYTES];
    vsnprintf(message, sizeof(message), format, arguments);
    text_copy_safe(line, sizeof(line), message);
    if (!*kind)
        memcpy(last_error, line, strlen(line) + 1);
    cli_clear_status();
    fflush(stdout);
    fprintf(stderr, "%s: %s%s\n", program_invocation_short_name, kind, line);
}

int cli_error(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    report("", format, arguments);
    va_end(arguments);
    return EXIT_FAILURE;
}

const char *cli_last_error(void)
{
    return last_error;
}

void cli_warning(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    report("warning: ", format, arguments);
    va_end(arguments);
}

int cli_usage_error(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    report("", format, arguments);
    va_end(arguments);
    fprintf(stderr, "Try '%s%s%s --help'.\n", program_invocation_short_name,
            command_name ? " " : "", command_name ? command_name : "");
    return EXIT_USAGE;
}

int cli_option_error(int option, char *const *argv)
{
    const char *word = argv[optind - 1];
    if (option == ':')
        return cli_usage_error("%s needs a value", word);
    if (optopt && strncmp(word, "--", 2) != 0)
        return cli_usage_error("unknown option -%c", optopt);
    return cli_usage_error("unknown option %s", word);
}

bool cli_parse_integer(const char *option, const char *text, long least, long most, long *value)
{
    char *end;
    errno = 0;
    *value = strtol(text, &end, 10);
    if (end != text && !*end && !errno && *value >= least && *value <= most)
        return true;
    cli_usage_error("%s takes a whole number from %ld to %ld, not '%s'", option, least, most, text);
    return false;
}

static bool parse_number(const char *text, double *value)
{
    char *end;
    locale_t plain = newlocale(LC_ALL_MASK, "C", NULL);
    *value = plain ? strtod_l(text, &end, plain) : strtod(text, &end);
    if (plain)
        freelocale(plain);
    return end != text && !*end;
}

bool cli_parse_number(const char *option, const char *text, double least, double most,
                      double *value)
{
    if (parse_number(text, value) && *value >= least && *value <= most)
        return true;
    cli_usage_error("%s takes a number from %g to %g, not '%s'", option, least, most, text);
    return false;
}

bool cli_parse_time(const char *option, const char *text, double least_seconds, double most_seconds,
                    double *seconds)
{
    if (duration_parse(text, seconds)) {
        *seconds /= 1000;
    } else if (!parse_number(text, seconds)) {
        cli_usage_error("%s takes a time such as 500ms, 2s or 1:30, not '%s'", option, text);
        return false;
    }
    if (*seconds >= least_seconds && *seconds <= most_seconds)
        return true;
    cli_usage_error("%s takes from %.10g to %.10g seconds, not '%s'", option, least_seconds,
                    most_seconds, text);
    return false;
}

bool cli_parse_loops(const char *text, unsigned *loops)
{
    char *end;
    long count = strtol(text, &end, 10);
    bool is_count = !*end && count >= 1 && count <= LIMIT_LOOPS;

    *loops = is_count ? (unsigned)count : SMAF_LOOP_FOREVER;
    if (is_count || strcasecmp(text, "forever") == 0)
        return true;
    cli_usage_error("--loops takes a whole number from 1 to %d, or forever, not '%s'", LIMIT_LOOPS,
                    text);
    return false;
}

int cli_version(void)
{
    printf("%s %s\n", program_invocation_short_name, smaf_version());
    return EXIT_SUCCESS;
}

int cli_finish(int status)
{
    errno = 0;
    if ((fflush(stdout) == 0 && !ferror(stdout)) || status != EXIT_SUCCESS)
        return status;
    return cli_error("cannot write to standard output: %s", strerror(errno ? errno : EIO));
}

int cli_needs_graphics(int argc UNUSED, char **argv)
{
    return cli_error("%s needs graphics, and this build has none", argv[0]);
}

void cli_list_commands(const struct cli_command *commands, size_t count)
{
    for (size_t i = 0; i < count; i++)
        printf("  %-14s%s\n", commands[i].name, commands[i].summary);
}

int cli_run_command(const struct cli_command *commands, size_t count, int argc, char **argv)
{
    if (argc == 0)
        return cli_usage_error("a command is needed");
    for (size_t i = 0; i < count; i++) {
        if (strcmp(commands[i].name, argv[0]) == 0) {
            command_name = commands[i].name;
            optind = 0;
            return commands[i].run(argc, argv);
        }
    }
    return cli_usage_error("unknown command '%s'", argv[0]);
}

const char *cli_extension_of(const char *path)
{
    const char *name = basename(path);
    const char *dot = strrchr(name, '.');

    return dot && dot != name ? dot : strchr(name, '\0');
}
