#include "tools/smafd-feedback/profile.h"

#include <errno.h>
#include <string.h>

#include "base/error.h"
#include "base/protocol/message.h"
#include "common/cli.h"

#define REPLY_PATIENCE_MS 2000
#define FIRST_RETRY_MS 250
#define LAST_RETRY_MS 60000

static const char *const level_names[] = {"silent", "quiet", "full"};

bool level_parse(const char *name, enum feedback_level *level)
{
    for (unsigned i = 0; name && i < ARRAY_SIZE(level_names); i++) {
        if (strcmp(name, level_names[i]) == 0) {
            *level = i;
            return true;
        }
    }
    return false;
}

const char *level_name(enum feedback_level level)
{
    return level_names[level];
}

/* Replies and events alike carry it in the field "profile". */
static void take_profile(struct profile_watch *watch, const struct smaf_message *message)
{
    enum feedback_level level;

    if (level_parse(smaf_message_get(message, "profile"), &level) && level != watch->level) {
        watch->level = level;
        watch->on_change(watch->context);
    }
}

static int on_retry(sd_event_source *source UNUSED, uint64_t now_us UNUSED, void *watch)
{
    profile_watch_connect(watch);
    return 0;
}

static void retry_later(struct profile_watch *watch, const char *cause)
{
    if (watch->retry_ms == 0)
        cli_warning("%s; until it is there, events play from the sound theme", cause);
    link_close(&watch->link);
    watch->retry_ms = CLAMP(watch->retry_ms * 2, FIRST_RETRY_MS, LAST_RETRY_MS);
    timer_start(&watch->retry, watch->loop, watch->retry_ms, on_retry, watch);
}

static void on_message(void *watch, const struct smaf_message *message)
{
    if (message)
        take_profile(watch, message);
    else
        retry_later(watch, "smafd has closed the connection");
}

static int call(struct profile_watch *watch, const char *verb, const char *const *fields,
                struct smaf_error *error)
{
    const struct smaf_message *message;
    int result = smaf_client_send(watch->link.client, verb, fields);

    while (result >= 0 &&
           (result = smaf_client_receive(watch->link.client, &message, REPLY_PATIENCE_MS)) > 0) {
        take_profile(watch, message);
        if (strcmp(smaf_message_kind(message), "ok") == 0)
            return 0;
        if (strcmp(smaf_message_kind(message), "error") == 0)
            return error_set(error, message_has(message, "code", "denied") ? -EACCES : -EINVAL,
                             "smafd refuses: %s", link_cause_of(message));
    }
    return error_set(error, -ECONNRESET, "smafd does not answer");
}

/* Each call may leave messages in the client's buffer, of which poll knows nothing. */
static int call_and_drain(struct profile_watch *watch, const char *verb, const char *const *fields,
                          struct smaf_error *error)
{
    const struct smaf_message *message;
    int result = call(watch, verb, fields, error);

    while (result != -ECONNRESET && smaf_client_receive(watch->link.client, &message, 0) > 0)
        take_profile(watch, message);
    return result;
}

static int connect_and_subscribe(struct profile_watch *watch, struct smaf_error *error)
{
    if (watch->link.client)
        return 0;
    int result = link_open(&watch->link, watch->loop, watch->socket, on_message, watch, error);
    if (result == 0)
        result = call(watch, "subscribe", NULL, error);
    if (result == 0)
        result = call_and_drain(watch, "profile", NULL, error);
    if (result < 0) {
        retry_later(watch, error->message);
        return result;
    }
    watch->retry = sd_event_source_disable_unref(watch->retry);
    watch->retry_ms = 0;
    return 0;
}

void profile_watch_connect(struct profile_watch *watch)
{
    struct smaf_error error;
    connect_and_subscribe(watch, &error);
}

int profile_watch_set(struct profile_watch *watch, enum feedback_level level,
                      struct smaf_error *error)
{
    const char *const fields[] = {"profile", level_name(level), NULL};
    int result = connect_and_subscribe(watch, error);

    if (result < 0)
        return result;
    result = call_and_drain(watch, "profile", fields, error);
    if (result == -ECONNRESET)
        retry_later(watch, error->message);
    return result;
}

void profile_watch_close(struct profile_watch *watch)
{
    link_close(&watch->link);
    watch->retry = sd_event_source_disable_unref(watch->retry);
}
