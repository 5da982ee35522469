#include "daemon/socket/intake.h"

#include <errno.h>
#include <string.h>

#include "daemon/socket/commands.h"
#include "daemon/socket/play.h"
#include "daemon/socket/server.h"

#define MAGIC_BYTES 4

bool intake_is_wanted(const struct connection *connection)
{
    const struct wire *wire = &connection->wire;

    if (connection->closing)
        return false;
    /* Events alone never fill this much, so a client that ignores them can still say `stop`. */
    bool is_behind = wire_unsent(wire) > 2 * LIMIT_UNREAD_EVENT_BYTES || wire->parcel_count;
    return play_is_receiving(connection) || (!connection->busy && !is_behind);
}

void intake_discard_fds(struct connection *connection)
{
    while (connection->wire.fd_count)
        workers_discard_fd(&connection->server->core->workers, wire_take_fd(&connection->wire));
    connection->wire.fd_lost = false;
}

/* Without this, the file of a refused `play` would be read as requests. */
static void pass_over_file(struct connection *connection, const struct request *request)
{
    if (request->has_fd && connection->wire.fd_count)
        workers_discard_fd(&connection->server->core->workers, wire_take_fd(&connection->wire));
    if (request->size > 0)
        connection->skip_bytes = (size_t)request->size;
}

static void serve_line(struct connection *connection, char *line, size_t size)
{
    struct request request;
    struct refusal refusal;

    connection->has_sent_line = true;
    if (request_parse(&request, line, size, &refusal) < 0) {
        connection_refuse(connection, refusal.code, "%s", refusal.error.message);
        pass_over_file(connection, &request);
        if (request.verb == VERB_NONE && ++connection->bad_lines == LIMIT_BAD_LINES)
            connection->closing = true;
    } else if (request.verb != VERB_NONE) {
        connection->bad_lines = 0;
        connection->busy = true;
        commands_run(connection, &request);
    }
}

static bool starts_with_file(const struct wire *wire)
{
    const char *start = wire->input + wire->input_start;

    return wire_unread(wire) >= MAGIC_BYTES &&
           (memcmp(start, "MMMD", MAGIC_BYTES) == 0 || memcmp(start, "MThd", MAGIC_BYTES) == 0);
}

/* Uses up the next part of the input. False if more must come first. */
static bool serve_next(struct connection *connection)
{
    struct wire *wire = &connection->wire;
    size_t size = wire_unread(wire);

    if (play_is_receiving(connection)) {
        wire->input_start += play_receive(connection, wire->input + wire->input_start, size);
        return !play_is_receiving(connection);
    }
    if (connection->is_bare_file || connection->skip_bytes) {
        size = connection->is_bare_file ? size : MIN(size, connection->skip_bytes);
        connection->skip_bytes -= MIN(size, connection->skip_bytes);
        wire->input_start += size;
        return wire_unread(wire) > 0;
    }
    if (!connection->has_sent_line && starts_with_file(wire)) {
        connection->busy = connection->is_bare_file = true;
        play_begin_bare(connection);
        return true;
    }

    char *line = wire_take_line(wire, connection->input_ended, &size);
    if (line) {
        serve_line(connection, line, size);
    } else if (wire_unread(wire) == sizeof(wire->input)) {
        connection_refuse(connection, REFUSAL_LINE_TOO_LONG, "a line may have %d bytes at most",
                          LIMIT_LINE_BYTES);
        connection->closing = true;
    }
    return line != NULL;
}

static void receive(struct connection *connection)
{
    /* A descriptor comes with its line, so one that outlasts the input belongs to no request. */
    if (!wire_unread(&connection->wire))
        intake_discard_fds(connection);

    ssize_t result = wire_receive(&connection->wire);
    if (result <= 0 && result != -EAGAIN)
        connection->input_ended = true;
}

void intake_serve(struct connection *connection, bool readable)
{
    while (intake_is_wanted(connection)) {
        if (serve_next(connection))
            continue;
        if (!readable || connection->input_ended || connection->closing)
            break;
        readable = false;
        receive(connection);
    }
}
