#include "daemon/socket/play.h"

#include <string.h>
#include <sys/ioctl.h>

#include "base/error.h"
#include "base/reader.h"
#include "daemon/core/load.h"
#include "daemon/socket/reserve.h"
#include "daemon/socket/server.h"
#include "daemon/socket/status.h"

static void send_warning(struct connection *connection, const char *warning)
{
    struct line line;

    line_begin(&line, "item");
    line_text(&line, "warning", warning);
    connection_send(connection, &line);
}

void play_accepted(void *connection, const struct playback *playback)
{
    const struct smaf_document *document = playback->document;
    struct smaf_error unplayed;
    struct line line;

    for (size_t i = 0; smaf_document_warning(document, i); i++)
        send_warning(connection, smaf_document_warning(document, i));
    for (size_t i = 0; smaf_document_unplayed(document, i); i++) {
        error_set(&unplayed, 0, "not played: %s", smaf_document_unplayed(document, i));
        if (!strstr(playback->warning.message, smaf_document_unplayed(document, i)))
            send_warning(connection, unplayed.message);
    }
    if (playback->warning.message[0])
        send_warning(connection, playback->warning.message);
    line_begin(&line, "ok");
    status_of_playback(playback, playback->user, &line);
    connection_reply(connection, &line);
}

void play_refused(void *context, const struct refusal *refusal)
{
    struct connection *connection = context;

    connection_refuse(connection, refusal->code, "%s", refusal->error.message);
    /* Where the rest of the file ends, and the next request starts, can no longer be trusted. */
    if (connection->receives_file)
        connection->closing = true;
    connection->receives_file = false;
}

static struct load *begin_load(struct connection *connection, const struct play_options *options,
                               bool detach)
{
    struct load *load = load_new(connection->server->core, &connection->owner, options, detach);

    if (!load) {
        connection_refuse(connection, REFUSAL_NO_RESOURCES, "out of memory");
        connection->closing = true;
    }
    return load;
}

static int take_descriptor(struct load *load, struct wire *wire)
{
    load->fd = wire_take_fd(wire);
    if (load->fd >= 0 && reserve_allows_file(load->fd))
        return 0;
    if (load->fd >= 0 || wire->fd_lost)
        return refusal_set(&load->refusal, REFUSAL_NO_RESOURCES, "out of descriptors");
    return refusal_set(&load->refusal, REFUSAL_BAD_REQUEST, "no descriptor came with fd=yes");
}

static int expect_bytes(struct connection *connection, size_t size)
{
    connection->receives_file = true;
    connection->file_bytes = size;
    if (size > LIMIT_FILE_BYTES)
        return refusal_set(&connection->owner.load->refusal, REFUSAL_TOO_LARGE,
                           "a file may have %zu MiB at most", LIMIT_FILE_BYTES / MIB);
    return 0;
}

void play_begin(struct connection *connection, const struct request *request)
{
    struct load *load = begin_load(connection, &request->options, request->detach);
    if (!load)
        return;

    int result = request->tone     ? load_use_tone(load, request->tone)
                 : request->has_fd ? take_descriptor(load, &connection->wire)
                                   : expect_bytes(connection, (size_t)request->size);
    if (result < 0)
        load_refuse(load);
    else if (!connection->receives_file)
        load_start(load);
}

void play_begin_bare(struct connection *connection)
{
    /* The likes of `socat - UNIX:... <file` hang up as soon as they have sent it. */
    connection->receives_file = begin_load(connection, &play_options_default, true) != NULL;
}

bool play_is_receiving(const struct connection *connection)
{
    return connection->receives_file;
}

/* A SMAF file states its size, but not always rightly, so all that has come is taken too. */
static bool bare_file_is_whole(const struct connection *connection)
{
    const struct buffer *content = &connection->owner.load->content;
    struct reader reader = reader_of(content->data, content->size);
    int waiting = 0;

    if (!reader_match(&reader, "MMMD", 4))
        return false;
    uint32_t size = reader_u32(&reader);
    ioctl(connection->wire.fd, FIONREAD, &waiting);
    return !reader.failed && reader_left(&reader) >= size && waiting == 0;
}

static bool file_is_whole(const struct connection *connection)
{
    if (connection->is_bare_file)
        return connection->input_ended || bare_file_is_whole(connection);
    return connection->owner.load->content.size == connection->file_bytes;
}

size_t play_receive(struct connection *connection, const char *bytes, size_t size)
{
    struct load *load = connection->owner.load;

    if (!connection->is_bare_file)
        size = MIN(size, connection->file_bytes - load->content.size);
    if (size && load_append(load, bytes, size) < 0) {
        load_refuse(load);
    } else if (file_is_whole(connection)) {
        connection->receives_file = false;
        load_start(load);
    } else if (connection->input_ended) {
        refusal_set(&load->refusal, REFUSAL_BAD_REQUEST, "only %zu of %zu bytes came",
                    load->content.size, connection->file_bytes);
        load_refuse(load);
    }
    return size;
}
