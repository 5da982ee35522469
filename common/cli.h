/* What the programs' command lines share: exit codes, messages, numbers and subcommands. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>

#include "base/macros.h"

#define EXIT_USAGE 2

/* Prints "program: message" on standard error, as one safe line. Returns EXIT_FAILURE. */
int cli_error(const char *format, ...) PRINTF_LIKE(1, 2);

/* The message of the last error, or "". */
const char *cli_last_error(void);

/* As cli_error, with "warning: " before the message. */
void cli_warning(const char *format, ...) PRINTF_LIKE(1, 2);

/* As cli_error, and points to --help. Returns EXIT_USAGE. */
int cli_usage_error(const char *format, ...) PRINTF_LIKE(1, 2);

/*
 * Reports the '?' or ':' that getopt_long has just returned, and returns EXIT_USAGE. Start the
 * string of short options with ':', so that getopt_long prints nothing itself.
 */
int cli_option_error(int option, char *const *argv);

/* Parse an option's whole argument, in any locale. On failure they report a usage error. */
bool cli_parse_integer(const char *option, const char *text, long least, long most, long *value);
bool cli_parse_number(const char *option, const char *text, double least, double most,
                      double *value);

/* The same for a time such as 500ms, 2s or 1:30. A number with no unit is seconds. */
bool cli_parse_time(const char *option, const char *text, double least_seconds, double most_seconds,
                    double *seconds);

/* The same for --loops: a count, or "forever" for SMAF_LOOP_FOREVER. */
bool cli_parse_loops(const char *text, unsigned *loops);

/* Whether standard error is a terminal that can redraw a line. */
bool cli_can_show_status(void);

/* Draws one safe line there, in place of the last. Errors and warnings clear it first. */
void cli_show_status(const char *format, ...) PRINTF_LIKE(1, 2);
void cli_clear_status(void);

/* Whether a path is "-", which stands for standard input or output. */
bool cli_is_dash(const char *path);

/* The dot of a path's extension, or else its end. */
const char *cli_extension_of(const char *path);

/* Writes text that a stranger chose, as text_copy_safe makes it, at any length. */
void cli_print_safe(FILE *stream, const char *text);

/* Prints "program version". Returns EXIT_SUCCESS. */
int cli_version(void);

/* For main's return: turns success into failure if standard output could not be written. */
int cli_finish(int status);

struct cli_command {
    const char *name;
    int (*run)(int argc, char **argv); /* argv[0] is the name; returns the exit status */
    const char *summary;
};

/* The `run` of a command that --disable-graphics has left out. */
int cli_needs_graphics(int argc, char **argv);

/* Prints a line for each, for --help. */
void cli_list_commands(const struct cli_command *commands, size_t count);

/* Runs the command that argv[0] names, with getopt reset for it. Returns the exit status. */
int cli_run_command(const struct cli_command *commands, size_t count, int argc, char **argv);
