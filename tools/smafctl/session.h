/* What smafctl's subcommands share: the common options, the connection, and showing replies. */
#pragma once

#include <stdbool.h>

#include "common/cli.h"
#include "common/reply.h"

/* Returned in place of an exit status, when the command is to go on. */
#define SESSION_CONTINUE (-1)

#define SESSION_SILENCE_MS 5000

#define SESSION_OPTIONS_HELP                                                                       \
    "  -s, --socket PATH   the daemon's socket\n"                                                  \
    "  -j, --json          print replies and events as JSON, an object a line\n"                   \
    "  -h, --help          show this help\n"

struct session {
    const char *socket; /* NULL for the default */
    bool json;
    bool is_unreachable;        /* session_connect has failed */
    struct smaf_client *client; /* NULL until session_connect */
};

extern struct session session;

/*
 * For a command with no options of its own. Takes the common ones, and moves the other arguments,
 * among which may be negative numbers, to argv[1] onwards, with NULL after them.
 */
int session_parse(int argc, char **argv, const char *usage, int least, int most);

/* These print why they fail. The first checks the values as the daemon would, for a usage error. */
bool session_is_valid(const char *verb, const char *const *fields);
bool session_connect(void);

/*
 * For when the daemon has said nothing for SESSION_SILENCE_MS, which a long sound or a slow device
 * also explains. It tries the daemon on a second connection, and can take as long again.
 */
bool session_is_frozen(void);

/* Takes the result of smaf_client_send, or of another function of the client. */
bool session_check(int result);

/* Prints an "error" message after `subject`, which may be NULL, and returns EXIT_FAILURE. */
int session_report_error(const char *subject, const struct smaf_message *message);

/*
 * Connects, sends a request and waits for its "ok", which it returns; or NULL. `on_item` gets each
 * item, and may be NULL.
 */
const struct smaf_message *session_call(const char *verb, const char *const *fields,
                                        void (*on_item)(const struct smaf_message *item));

/* A message's fields as one object, in which numbers and yes or no keep their types. */
void session_print_json(const struct smaf_message *message);

#define TIME_TEXT_BYTES 32

/* Such as "1:05.3". Returns `text`. */
const char *session_format_time(long time_ms, char text[TIME_TEXT_BYTES]);
