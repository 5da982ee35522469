#include "base/protocol/wire.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

struct wire_parcel {
    size_t offset; /* in the output */
    size_t count;
    int fds[WIRE_PARCEL_FDS];
};

union control {
    struct cmsghdr header;
    char room[CMSG_SPACE(WIRE_FDS * sizeof(int))];
};

static void close_all(const int *fds, size_t count)
{
    for (size_t i = 0; i < count; i++)
        close(fds[i]);
}

static void drop_output(struct wire *wire)
{
    for (size_t i = 0; i < wire->parcel_count; i++)
        close_all(wire->parcels[i].fds, wire->parcels[i].count);
    free(wire->parcels);
    wire->parcels = NULL;
    wire->parcel_count = wire->parcel_capacity = 0;
    buffer_free(&wire->output);
    wire->output_sent = 0;
}

void wire_close(struct wire *wire)
{
    drop_output(wire);
    close_all(wire->fds, wire->fd_count);
    close(wire->fd);
}

/* Fills the parcel after the last, and leaves it to the caller to count it. */
static int prepare_parcel(struct wire *wire, const int *fds, size_t count)
{
    struct wire_parcel *parcels = array_reserve(wire->parcels, &wire->parcel_capacity,
                                                wire->parcel_count + 1, sizeof(*parcels));
    if (!parcels)
        return -ENOMEM;
    wire->parcels = parcels;

    struct wire_parcel *parcel = &parcels[wire->parcel_count];
    *parcel = (struct wire_parcel){.offset = wire->output.size, .count = count};
    for (size_t i = 0; i < count; i++) {
        parcel->fds[i] = fcntl(fds[i], F_DUPFD_CLOEXEC, 0);
        if (parcel->fds[i] < 0) {
            int result = -errno;
            close_all(parcel->fds, i);
            return result;
        }
    }
    return 0;
}

int wire_queue(struct wire *wire, const void *line, size_t line_size, const void *payload,
               size_t payload_size, const int *fds, size_t fd_count)
{
    int result = fd_count ? prepare_parcel(wire, fds, fd_count) : 0;
    if (result < 0)
        return result;

    uint8_t *room = buffer_extend(&wire->output, line_size + payload_size);
    if (!room) {
        wire->output.failed = false; /* what it holds is whole */
        if (fd_count)
            close_all(wire->parcels[wire->parcel_count].fds, fd_count);
        return -ENOMEM;
    }
    memcpy(room, line, line_size);
    if (payload_size)
        memcpy(room + line_size, payload, payload_size);
    wire->parcel_count += fd_count > 0;
    return 0;
}

/* Sends from where the output stands up to the next parcel, with the one that starts here. */
static int send_some(struct wire *wire)
{
    size_t due = wire->parcel_count && wire->parcels[0].offset == wire->output_sent;
    size_t end = wire->parcel_count > due ? wire->parcels[due].offset : wire->output.size;
    struct iovec bytes = {wire->output.data + wire->output_sent, end - wire->output_sent};
    struct msghdr message = {.msg_iov = &bytes, .msg_iovlen = 1};
    union control control = {.room = {0}};

    if (due) {
        size_t size = wire->parcels[0].count * sizeof(int);
        message.msg_control = &control;
        message.msg_controllen = CMSG_SPACE(size);
        control.header.cmsg_len = CMSG_LEN(size);
        control.header.cmsg_level = SOL_SOCKET;
        control.header.cmsg_type = SCM_RIGHTS;
        memcpy(control.room + CMSG_LEN(0), wire->parcels[0].fds, size);
    }
    ssize_t sent = sendmsg(wire->fd, &message, MSG_DONTWAIT | MSG_NOSIGNAL);
    if (sent < 0)
        return -errno;
    wire->output_sent += (size_t)sent;
    if (due) {
        close_all(wire->parcels[0].fds, wire->parcels[0].count);
        memmove(wire->parcels, wire->parcels + 1, --wire->parcel_count * sizeof(*wire->parcels));
    }
    return 0;
}

/* Keeps the output from growing under a reader that never quite catches up. */
static void forget_sent(struct wire *wire)
{
    size_t sent = wire->output_sent;
    if (sent < wire_unsent(wire))
        return;
    memmove(wire->output.data, wire->output.data + sent, wire_unsent(wire));
    wire->output.size -= sent;
    wire->output_sent = 0;
    for (size_t i = 0; i < wire->parcel_count; i++)
        wire->parcels[i].offset -= sent;
}

int wire_flush(struct wire *wire)
{
    int result = 0;
    while (result == 0 && wire_unsent(wire))
        result = send_some(wire);
    if (result == -EAGAIN) {
        forget_sent(wire);
        return 0;
    }
    drop_output(wire);
    return result;
}

static void keep_fds(struct wire *wire, struct msghdr *message)
{
    for (struct cmsghdr *part = CMSG_FIRSTHDR(message); part; part = CMSG_NXTHDR(message, part)) {
        if (part->cmsg_level != SOL_SOCKET || part->cmsg_type != SCM_RIGHTS)
            continue;
        size_t size = part->cmsg_len - CMSG_LEN(0);
        memcpy(wire->fds + wire->fd_count, CMSG_DATA(part), size);
        wire->fd_count += size / sizeof(int);
    }
    if (message->msg_flags & MSG_CTRUNC)
        wire->fd_lost = true;
}

ssize_t wire_receive(struct wire *wire)
{
    size_t unread = wire_unread(wire);
    if (unread == sizeof(wire->input))
        return -EMSGSIZE;
    memmove(wire->input, wire->input + wire->input_start, unread);
    wire->input_start = 0;
    wire->input_end = unread;

    /* The kernel hands over no more descriptors than the control buffer has room for. */
    union control control = {.room = {0}};
    struct iovec bytes = {wire->input + unread, sizeof(wire->input) - unread};
    struct msghdr message = {
        .msg_iov = &bytes,
        .msg_iovlen = 1,
        .msg_control = &control,
        .msg_controllen = CMSG_LEN((WIRE_FDS - wire->fd_count) * sizeof(int)),
    };
    ssize_t size = recvmsg(wire->fd, &message, MSG_DONTWAIT | MSG_CMSG_CLOEXEC);
    if (size < 0)
        return -errno;
    keep_fds(wire, &message);
    wire->input_end += (size_t)size;
    return size;
}

char *wire_take_line(struct wire *wire, bool at_end, size_t *size)
{
    char *line = wire->input + wire->input_start;
    const char *feed = memchr(line, '\n', wire_unread(wire));

    if (feed)
        *size = (size_t)(feed - line);
    else if (at_end && wire_unread(wire) && wire->input_end < sizeof(wire->input))
        *size = wire_unread(wire);
    else
        return NULL;
    line[*size] = '\0';
    wire->input_start += *size + (feed != NULL);
    return line;
}

int wire_take_fd(struct wire *wire)
{
    if (!wire->fd_count)
        return -EBADF;
    int fd = wire->fds[0];
    memmove(wire->fds, wire->fds + 1, --wire->fd_count * sizeof(int));
    return fd;
}
