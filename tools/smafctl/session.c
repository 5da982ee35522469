#include "tools/smafctl/session.h"

#include <ctype.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/limits.h"
#include "base/protocol/line.h"
#include "base/protocol/message.h"
#include "common/json.h"
#include "common/request.h"

struct session session;

static bool is_option(const char *word, const char *brief, const char *full)
{
    return strcmp(word, brief) == 0 || strcmp(word, full) == 0;
}

int session_parse(int argc, char **argv, const char *usage, int least, int most)
{
    static const char socket_prefix[] = "--socket=";
    bool options_ended = false;
    int count = 0;

    for (int i = 1; i < argc; i++) {
        char *word = argv[i];
        if (options_ended || word[0] != '-' || !word[1] || isdigit((unsigned char)word[1])) {
            argv[++count] = word;
        } else if (strcmp(word, "--") == 0) {
            options_ended = true;
        } else if (is_option(word, "-j", "--json")) {
            session.json = true;
        } else if (is_option(word, "-s", "--socket")) {
            if (++i == argc)
                return cli_usage_error("%s needs a value", word);
            session.socket = argv[i];
        } else if (strncmp(word, socket_prefix, strlen(socket_prefix)) == 0) {
            session.socket = word + strlen(socket_prefix);
        } else if (is_option(word, "-h", "--help")) {
            printf("Usage: smafctl %s\n\n" SESSION_OPTIONS_HELP, usage);
            return EXIT_SUCCESS;
        } else {
            return cli_usage_error("unknown option %s", word);
        }
    }
    argv[count + 1] = NULL;
    if (count < least || count > most)
        return cli_usage_error("usage: smafctl %.*s", (int)strcspn(usage, "\n"), usage);
    return SESSION_CONTINUE;
}

bool session_is_valid(const char *verb, const char *const *fields)
{
    struct request request;
    struct refusal refusal;
    struct line line;

    line_begin(&line, verb);
    for (; fields[0]; fields += 2)
        line_text(&line, fields[0], fields[1]);
    line.text[--line.size] = '\0';
    if (request_parse(&request, line.text, line.size, &refusal) == 0 ||
        refusal.code != REFUSAL_BAD_VALUE)
        return true;
    cli_usage_error("%s", refusal.error.message);
    return false;
}

/* Any answer will do, even a refusal. Returns as smaf_client_receive does. */
static int greet(struct smaf_client *client, const struct smaf_message **answer, int timeout_ms)
{
    char version[16];

    snprintf(version, sizeof(version), "%d", PROTOCOL_VERSION);
    int result = smaf_client_send(client, "hello", (const char *[]){"protocol", version, NULL});
    return result < 0 ? result : smaf_client_receive(client, answer, timeout_ms);
}

/* No request is sent until the daemon has answered, or a frozen one would act on it much later. */
bool session_connect(void)
{
    const struct smaf_message *answer;
    struct smaf_error error;

    if (session.client)
        return true;
    session.is_unreachable = true;
    if (smaf_client_connect(&session.client, session.socket, &error) < 0) {
        cli_error("%s", error.message);
        return false;
    }
    int result = greet(session.client, &answer, LIMIT_PATIENCE_MS);
    if (result <= 0)
        session_check(result ? result : -ETIMEDOUT);
    else if (reply_is(answer, "error"))
        session_report_error(NULL, answer);
    else
        session.is_unreachable = false;
    return !session.is_unreachable;
}

bool session_is_frozen(void)
{
    const struct smaf_message *answer;
    struct smaf_client *probe;

    if (smaf_client_connect(&probe, session.socket, NULL) < 0)
        return false;
    int result = greet(probe, &answer, LIMIT_PATIENCE_MS - SESSION_SILENCE_MS);
    smaf_client_free(probe);
    return result == 0;
}

bool session_check(int result)
{
    if (result == -ECONNRESET)
        cli_error("the daemon has closed the connection");
    else if (result == -EPROTO)
        cli_error("the daemon speaks another protocol");
    else if (result == -ETIMEDOUT)
        cli_error("the daemon has not answered for %d s; is it stopped or stuck?",
                  LIMIT_PATIENCE_MS / 1000);
    else if (result < 0)
        cli_error("cannot talk to the daemon: %s", strerror(-result));
    return result >= 0;
}

int session_report_error(const char *subject, const struct smaf_message *message)
{
    const char *text = smaf_message_get(message, "message");

    if (session.json)
        session_print_json(message);
    return cli_error("%s%s%s", subject ? subject : "", subject ? ": " : "",
                     text ? text : "the daemon refused");
}

const struct smaf_message *session_call(const char *verb, const char *const *fields,
                                        void (*on_item)(const struct smaf_message *item))
{
    const struct smaf_message *message;

    if (!session_connect() || !session_check(smaf_client_send(session.client, verb, fields)))
        return NULL;
    for (;;) {
        int result = smaf_client_receive(session.client, &message, SESSION_SILENCE_MS);
        if (result == 0 && !session_is_frozen())
            continue;
        if (!session_check(result == 0 ? -ETIMEDOUT : result))
            return NULL;
        if (reply_is(message, "ok"))
            return message;
        if (reply_is(message, "error")) {
            session_report_error(NULL, message);
            return NULL;
        }
        if (on_item && reply_is(message, "item"))
            on_item(message);
    }
}

static void print_json_field(struct json *json, const char *name, const char *value, bool is_text)
{
    char *end;
    long long number = strtoll(value, &end, 10);

    if (!is_text && end != value && !*end)
        json_integer(json, name, number);
    else if (!is_text && is_option(value, "yes", "no"))
        json_bool(json, name, value[0] == 'y');
    else
        json_string(json, name, value);
}

void session_print_json(const struct smaf_message *message)
{
    struct json json = {.stream = stdout};
    const char *name;

    json_begin_object(&json, NULL);
    json_string(&json, "kind", smaf_message_kind(message));
    for (size_t i = 0; (name = smaf_message_name(message, i)); i++) {
        if (*name)
            print_json_field(&json, name, smaf_message_get(message, name),
                             smaf_message_is_text(message, i));
    }
    json_end_object(&json);
    fflush(stdout);
}

const char *session_format_time(long time_ms, char text[TIME_TEXT_BYTES])
{
    snprintf(text, TIME_TEXT_BYTES, "%ld:%02ld.%ld", time_ms / 60000, time_ms / 1000 % 60,
             time_ms / 100 % 10);
    return text;
}
