/*
 * A client. Its requests are answered one at a time, and none is read while many replies lie
 * unread, so a client that never reads costs little. A connection is freed only from
 * its own event, and never while a request of its own is under way.
 */
#pragma once

#include <sys/socket.h>

#include <systemd/sd-event.h>

#include "base/protocol/line.h"
#include "base/protocol/wire.h"
#include "common/refusal.h"
#include "daemon/core/owner.h"

struct server;

struct connection {
    struct connection *next;
    struct server *server;
    struct owner owner; /* what the core knows of it */
    struct ucred peer;
    sd_event_source *source, *wake;

    bool has_sent_line;
    bool is_bare_file; /* it began with a file, and all that follows the file is dropped */
    bool busy;         /* a request awaits its reply */
    bool input_ended;  /* it has shut its side, but may still listen */
    bool closing;      /* it is dropped once the output has gone */
    bool gone;         /* it can no longer be written to */
    bool subscribed;
    bool awaits_reload;
    unsigned lost_events;
    unsigned bad_lines; /* in a row */

    bool receives_file; /* the next input belongs to the owner's load */
    size_t file_bytes;  /* how much that is in all, unless it is a bare file */
    size_t skip_bytes;  /* what is left of a refused file */
    struct wire wire;
};

/* Takes the socket, and either serves it or says why not. */
void connection_accept(struct server *server, int fd);

/* Sends an error and closes the socket. */
void connection_turn_away(int fd, enum refusal_code code, const char *message);

/* For the daemon's end. It must have no load. */
void connection_free(struct connection *connection);

/* Sends a line that is never dropped: an item, or an event that its owner relies on. */
void connection_send(struct connection *connection, const struct line *line);

/* Sends an event, or counts it as lost if the client is far behind. */
void connection_offer(struct connection *connection, const struct line *line);

/* Each request is ended by one of these. A NULL line is a plain "ok". */
void connection_reply(struct connection *connection, const struct line *line);
void connection_refuse(struct connection *connection, enum refusal_code code, const char *format,
                       ...) PRINTF_LIKE(3, 4);

/* The same, with copies of up to WIRE_PARCEL_FDS descriptors. */
void connection_reply_with_fds(struct connection *connection, const struct line *line,
                               const int *fds, size_t count);

/* Has the connection look again, from the event loop, at what it can do. */
void connection_wake(struct connection *connection);
