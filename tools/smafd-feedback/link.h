/* What the bridge puts into its event loop: connections to smafd, and timers. */
#pragma once

#include <systemd/sd-event.h>

#include <smaf/client.h>

/* The message is NULL when the connection is lost. It may close the link, but not free it. */
typedef void link_handler(void *context, const struct smaf_message *message);

struct daemon_link {
    struct smaf_client *client; /* NULL while it is closed */
    sd_event_source *source;
    link_handler *handler;
    void *context;
};

int link_open(struct daemon_link *link, sd_event *loop, const char *socket, link_handler *handler,
              void *context, struct smaf_error *error);

/* Sends a request without waiting. Returns 0 or a negative errno. */
int link_send(struct daemon_link *link, const char *verb, const char *const *fields);

/* The daemon ends whatever the link was playing. It may be closed already. */
void link_close(struct daemon_link *link);

/* The daemon's words for an error or an early end. */
const char *link_cause_of(const struct smaf_message *message);

/* Calls the handler once after a delay, in place of whatever `*timer` was set for. */
int timer_start(sd_event_source **timer, sd_event *loop, uint64_t delay_ms,
                sd_event_time_handler_t handler, void *context);
