#include <smaf/client.h>

#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "base/error.h"
#include "base/protocol/address.h"
#include "base/protocol/line.h"
#include "base/protocol/message.h"
#include "base/protocol/wire.h"

#define HOW_TO_START "start one with `systemctl --user start smafd.socket`, or run `smafd`"

struct smaf_client {
    struct wire wire;
    struct smaf_message message;
};

static bool nobody_listens(int result)
{
    return result == -ENOENT || result == -ECONNREFUSED;
}

static int connect_daemon(const char *path, struct smaf_error *error)
{
    struct sockaddr_un address;
    int is_users = address_resolve(&address, path, error);
    if (is_users < 0)
        return is_users;

    int fd = address_connect(&address);
    if (is_users && nobody_listens(fd)) {
        const struct sockaddr_un system = {AF_UNIX, SYSTEM_SOCKET};
        fd = address_connect(&system);
        if (nobody_listens(fd))
            return error_set(error, fd, "no smafd is running at %s or %s; " HOW_TO_START,
                             address.sun_path, system.sun_path);
        address = system;
    }
    if (nobody_listens(fd))
        return error_set(error, fd, "no smafd is running at %s; %s", address.sun_path,
                         path ? "start one with `smafd --socket` and that path" : HOW_TO_START);
    if (fd < 0)
        return error_set(error, fd, "cannot connect to %s: %s", address.sun_path, strerror(-fd));
    return fd;
}

int smaf_client_connect(struct smaf_client **client, const char *path, struct smaf_error *error)
{
    *client = NULL;
    int fd = connect_daemon(path, error);
    if (fd < 0)
        return fd;

    *client = calloc(1, sizeof(**client));
    if (!*client) {
        close(fd);
        return error_out_of_memory(error);
    }
    (*client)->wire.fd = fd;
    return 0;
}

void smaf_client_free(struct smaf_client *client)
{
    if (client)
        wire_close(&client->wire);
    free(client);
}

int smaf_client_fd(const struct smaf_client *client)
{
    return client->wire.fd;
}

short smaf_client_events(const struct smaf_client *client)
{
    return wire_unsent(&client->wire) ? POLLIN | POLLOUT : POLLIN;
}

static int compose(struct line *line, const char *verb, const char *const *fields)
{
    if (!message_is_word(verb))
        return -EINVAL;
    line_begin(line, verb);
    for (; fields && fields[0]; fields += 2) {
        if (!message_is_word(fields[0]) || !fields[1])
            return -EINVAL;
        line_text(line, fields[0], fields[1]);
    }
    return 0;
}

/* A daemon that has closed the socket may have said why, so that is left to smaf_client_receive. */
static int flush(struct smaf_client *client)
{
    int result = wire_flush(&client->wire);
    return result == -EPIPE || result == -ECONNRESET ? 0 : result;
}

static int submit(struct smaf_client *client, const struct line *line, const void *data,
                  size_t size, const int *fd)
{
    if (line->overflowed)
        return -E2BIG;
    int result = wire_queue(&client->wire, line->text, line->size, data, size, fd, fd != NULL);
    return result < 0 ? result : flush(client);
}

int smaf_client_send(struct smaf_client *client, const char *verb, const char *const *fields)
{
    struct line line;
    int result = compose(&line, verb, fields);
    return result < 0 ? result : submit(client, &line, NULL, 0, NULL);
}

int smaf_client_play_fd(struct smaf_client *client, int fd, const char *const *fields)
{
    struct line line;
    int result = compose(&line, "play", fields);
    if (result < 0)
        return result;
    line_bool(&line, "fd", true);
    return submit(client, &line, NULL, 0, &fd);
}

int smaf_client_play_data(struct smaf_client *client, const void *data, size_t size,
                          const char *const *fields)
{
    struct line line;
    int result = size > LIMIT_FILE_BYTES ? -EFBIG : compose(&line, "play", fields);
    if (result < 0)
        return result;
    line_number(&line, "size", (int64_t)size);
    return submit(client, &line, data, size, NULL);
}

/* Returns 1 with the next message in the client, or 0 if it has not all come. */
static int next_message(struct smaf_client *client)
{
    for (;;) {
        size_t size;
        char *line = wire_take_line(&client->wire, false, &size);
        if (!line) {
            ssize_t received = wire_receive(&client->wire);
            if (received > 0)
                continue;
            if (received == -EAGAIN)
                return 0;
            return received == 0 ? -ECONNRESET : received == -EMSGSIZE ? -EPROTO : (int)received;
        }
        if (message_parse(&client->message, line, size, NULL) < 0)
            return -EPROTO;
        if (strcmp(client->message.kind, "hello") != 0)
            return 1;
        if (message_number(&client->message, "protocol") != PROTOCOL_VERSION)
            return -EPROTO;
    }
}

static int64_t now_ms(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (int64_t)now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

int smaf_client_receive(struct smaf_client *client, const struct smaf_message **message,
                        int timeout_ms)
{
    int64_t deadline_ms = now_ms() + timeout_ms;

    for (;;) {
        int result = flush(client);
        if (result == 0)
            result = next_message(client);
        *message = result > 0 ? &client->message : NULL;

        int64_t left_ms = deadline_ms - now_ms();
        if (result != 0 || (timeout_ms >= 0 && left_ms <= 0))
            return result;

        struct pollfd watch = {.fd = client->wire.fd, .events = smaf_client_events(client)};
        if (poll(&watch, 1, timeout_ms < 0 ? -1 : (int)left_ms) < 0)
            return -errno;
    }
}

int smaf_client_take_fd(struct smaf_client *client)
{
    return wire_take_fd(&client->wire);
}
