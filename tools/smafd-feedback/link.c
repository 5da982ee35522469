#include "tools/smafd-feedback/link.h"

#include "base/error.h"

#define TIMER_ACCURACY_US 1000

static int watch_client(struct daemon_link *link)
{
    return sd_event_source_set_io_events(link->source, (uint32_t)smaf_client_events(link->client));
}

static int on_ready(sd_event_source *source UNUSED, int fd UNUSED, uint32_t events UNUSED,
                    void *context)
{
    struct daemon_link *link = context;

    while (link->client) {
        const struct smaf_message *message;
        int result = smaf_client_receive(link->client, &message, 0);
        if (result == 0)
            return watch_client(link);
        if (result < 0)
            link_close(link);
        link->handler(link->context, result > 0 ? message : NULL);
    }
    return 0;
}

int link_open(struct daemon_link *link, sd_event *loop, const char *socket, link_handler *handler,
              void *context, struct smaf_error *error)
{
    *link = (struct daemon_link){.handler = handler, .context = context};
    int result = smaf_client_connect(&link->client, socket, error);
    if (result < 0)
        return result;

    result =
        sd_event_add_io(loop, &link->source, smaf_client_fd(link->client), EPOLLIN, on_ready, link);
    if (result >= 0)
        return 0;
    link_close(link);
    return error_from_errno(error, -result);
}

int link_send(struct daemon_link *link, const char *verb, const char *const *fields)
{
    int result = smaf_client_send(link->client, verb, fields);
    return result < 0 ? result : watch_client(link);
}

void link_close(struct daemon_link *link)
{
    link->source = sd_event_source_disable_unref(link->source);
    smaf_client_free(link->client);
    link->client = NULL;
}

const char *link_cause_of(const struct smaf_message *message)
{
    const char *cause = smaf_message_get(message, "message");

    cause = cause ? cause : smaf_message_get(message, "reason");
    return cause ? cause : "no cause is given";
}

int timer_start(sd_event_source **timer, sd_event *loop, uint64_t delay_ms,
                sd_event_time_handler_t handler, void *context)
{
    *timer = sd_event_source_disable_unref(*timer);
    return sd_event_add_time_relative(loop, timer, CLOCK_MONOTONIC, delay_ms * 1000,
                                      TIMER_ACCURACY_US, handler, context);
}
