#include "daemon/socket/connection.h"

#include <errno.h>
#include <poll.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "daemon/base/log.h"
#include "daemon/core/access.h"
#include "daemon/core/load.h"
#include "daemon/core/playback.h"
#include "daemon/socket/intake.h"
#include "daemon/socket/peer.h"
#include "daemon/socket/play.h"
#include "daemon/socket/server.h"

static void write_error(struct line *line, enum refusal_code code, const char *message)
{
    line_begin(line, "error");
    line_word(line, "code", refusal_name(code));
    line_text(line, "message", message);
}

void connection_turn_away(int fd, enum refusal_code code, const char *message)
{
    struct line line;

    log_debug("turned a client away: %s", message);
    write_error(&line, code, message);
    send(fd, line.text, line.size, MSG_DONTWAIT | MSG_NOSIGNAL);
    close(fd);
}

void connection_wake(struct connection *connection)
{
    sd_event_source_set_enabled(connection->wake, SD_EVENT_ONESHOT);
}

static void abandon(struct connection *connection)
{
    connection->gone = connection->closing = true;
    shutdown(connection->wire.fd, SHUT_RDWR);
}

static int queue(struct connection *connection, const struct line *line, const int *fds,
                 size_t fd_count)
{
    struct wire *wire = &connection->wire;
    bool was_full = wire_unsent(wire) > 0;
    int result = 0;

    if (!connection->gone)
        result = wire_queue(wire, line->text, line->size, NULL, 0, fds, fd_count);
    if (!was_full && wire_flush(wire) < 0)
        connection->gone = true;
    connection_wake(connection);
    return result;
}

void connection_send(struct connection *connection, const struct line *line)
{
    /* With a line missing, the client would wait for ever or misread the next. */
    if (queue(connection, line, NULL, 0) < 0)
        abandon(connection);
}

void connection_offer(struct connection *connection, const struct line *line)
{
    if (connection->lost_events || wire_unsent(&connection->wire) > LIMIT_UNREAD_EVENT_BYTES ||
        queue(connection, line, NULL, 0) < 0)
        connection->lost_events++;
}

void connection_reply(struct connection *connection, const struct line *line)
{
    struct line plain;

    line_begin(&plain, "ok");
    connection->busy = false;
    connection_send(connection, line ? line : &plain);
}

void connection_reply_with_fds(struct connection *connection, const struct line *line,
                               const int *fds, size_t count)
{
    connection->busy = false;
    if (queue(connection, line, fds, count) < 0)
        connection_refuse(connection, REFUSAL_NO_RESOURCES, "out of descriptors or memory");
}

void connection_refuse(struct connection *connection, enum refusal_code code, const char *format,
                       ...)
{
    char message[1024];
    struct line line;
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(message, sizeof(message), format, arguments);
    va_end(arguments);

    log_debug("refused process %d: %s", connection->peer.pid, message);
    write_error(&line, code, message);
    connection_reply(connection, &line);
}

static void report_lost_events(struct connection *connection)
{
    struct line line;

    if (!connection->lost_events || wire_unsent(&connection->wire))
        return;
    line_begin(&line, "event");
    line_word(&line, "type", "overflow");
    line_number(&line, "lost", connection->lost_events);
    connection->lost_events = 0;
    connection_send(connection, &line);
}

static bool is_finished(const struct connection *connection)
{
    if (connection->busy || wire_unsent(&connection->wire))
        return false;
    if (connection->closing || (connection->gone && connection->input_ended))
        return true;

    /* With nothing more to ask, it stays for as long as there is something to hear of. */
    bool has_asked_all = connection->input_ended || connection->is_bare_file;
    return has_asked_all && !connection->subscribed &&
           !playbacks_have_owner(connection->server->core, &connection->owner);
}

static void wait_for_events(struct connection *connection)
{
    uint32_t events = wire_unsent(&connection->wire) ? EPOLLOUT : 0;

    if (intake_is_wanted(connection) && !connection->input_ended)
        events |= EPOLLIN;
    sd_event_source_set_io_events(connection->source, events);
    /* A hang-up cannot be masked, and would be reported until the request is done. */
    sd_event_source_set_enabled(connection->source,
                                connection->gone && !events ? SD_EVENT_OFF : SD_EVENT_ON);
}

static void advance(struct connection *connection, uint32_t events)
{
    if (wire_flush(&connection->wire) < 0 || events & (EPOLLHUP | EPOLLERR))
        connection->gone = true;
    report_lost_events(connection);

    /* What a client sent before it left still counts: a detached `play`, or a `stop`. */
    intake_serve(connection, events & (EPOLLIN | EPOLLHUP | EPOLLERR));
    if (connection->gone) {
        if (connection->owner.load)
            load_abandon(connection->owner.load);
        playbacks_disown(connection->server->core, &connection->owner);
    }
    if (is_finished(connection))
        connection_free(connection);
    else
        wait_for_events(connection);
}

static int on_ready(sd_event_source *source UNUSED, int fd UNUSED, uint32_t events, void *context)
{
    advance(context, events);
    return 0;
}

static int on_wake(sd_event_source *source UNUSED, void *context)
{
    advance(context, 0);
    return 0;
}

void connection_free(struct connection *connection)
{
    struct server *server = connection->server;
    struct connection **link = &server->connections;

    while (*link != connection)
        link = &(*link)->next;
    *link = connection->next;

    playbacks_disown(connection->server->core, &connection->owner);
    intake_discard_fds(connection);
    sd_event_source_disable_unref(connection->source);
    sd_event_source_disable_unref(connection->wake);
    wire_close(&connection->wire);
    free(connection);
    core_note_freed(server->core);
}

static int check_peer(const struct server *server, int fd, struct ucred *peer,
                      struct refusal *refusal)
{
    socklen_t size = sizeof(*peer);
    unsigned all = 0;
    unsigned same_user = 0;

    if (getsockopt(fd, SOL_SOCKET, SO_PEERCRED, peer, &size) < 0 ||
        !peer_is_allowed(server->core->config, fd, peer))
        return refusal_set(
            refusal, REFUSAL_DENIED, "%s",
            server->core->config->is_access_in_doubt
                ? "smafd.conf has a fault, and until it is mended other users are kept out"
                : "smafd.conf does not allow this user");
    for (const struct connection *other = server->connections; other; other = other->next) {
        all++;
        same_user += other->peer.uid == peer->uid;
    }
    if (same_user >= LIMIT_CLIENTS_PER_USER)
        return refusal_set(refusal, REFUSAL_BUSY, "a user may have %d clients at most",
                           LIMIT_CLIENTS_PER_USER);
    if (all >= LIMIT_CLIENTS && !access_is_administrator(peer->uid))
        return refusal_set(refusal, REFUSAL_BUSY, "there are %d clients already", LIMIT_CLIENTS);
    return 0;
}

static void on_released(void *context)
{
    connection_wake(context);
}

static bool has_left(void *context)
{
    struct pollfd watch = {.fd = ((const struct connection *)context)->wire.fd};
    return poll(&watch, 1, 0) > 0;
}

static struct connection *connection_new(struct server *server, int fd, const struct ucred *peer)
{
    sd_event *loop = server->core->loop;
    struct connection *connection = calloc(1, sizeof(*connection));
    if (!connection)
        return NULL;

    connection->server = server;
    connection->owner = (struct owner){
        .user = peer->uid,
        .context = connection,
        .accepted = play_accepted,
        .refused = play_refused,
        .has_left = has_left,
        .released = on_released,
    };
    connection->peer = *peer;
    connection->wire.fd = fd;
    if (sd_event_add_defer(loop, &connection->wake, on_wake, connection) < 0 ||
        sd_event_add_io(loop, &connection->source, fd, EPOLLIN, on_ready, connection) < 0) {
        sd_event_source_disable_unref(connection->wake);
        free(connection);
        return NULL;
    }
    connection->next = server->connections;
    server->connections = connection;
    return connection;
}

void connection_accept(struct server *server, int fd)
{
    struct refusal refusal;
    struct ucred peer;
    struct line hello;

    if (check_peer(server, fd, &peer, &refusal) < 0) {
        connection_turn_away(fd, refusal.code, refusal.error.message);
        return;
    }
    struct connection *connection = connection_new(server, fd, &peer);
    if (!connection) {
        connection_turn_away(fd, REFUSAL_NO_RESOURCES, "out of memory");
        return;
    }
    line_begin(&hello, "hello");
    line_number(&hello, "protocol", PROTOCOL_VERSION);
    line_text(&hello, "version", PACKAGE_VERSION);
    connection_send(connection, &hello);
}
