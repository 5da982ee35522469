/*
 * One end of a connection, for the client and the daemon alike: bytes and descriptors in both
 * directions, buffered so that nothing waits. Start with (struct wire){.fd = socket}.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <sys/types.h>

#include "base/buffer.h"
#include "base/limits.h"

#define WIRE_PARCEL_FDS 2 /* with one line */
#define WIRE_FDS 4        /* received and not yet taken */

struct wire {
    int fd;

    struct buffer output;
    size_t output_sent;
    struct wire_parcel *parcels; /* descriptors that wait for their byte of the output */
    size_t parcel_count, parcel_capacity;

    int fds[WIRE_FDS];
    size_t fd_count;
    bool fd_lost; /* one was sent that there was no room for; the reader clears this */
    size_t input_start, input_end;
    char input[LIMIT_LINE_BYTES];
};

/* Closes the socket and every descriptor that the wire holds. */
void wire_close(struct wire *wire);

/*
 * Queues a line and what follows it, all or nothing, with copies of up to WIRE_PARCEL_FDS
 * descriptors.
 */
int wire_queue(struct wire *wire, const void *line, size_t line_size, const void *payload,
               size_t payload_size, const int *fds, size_t fd_count);

/* Sends what the socket takes. A failure drops all that is queued. */
int wire_flush(struct wire *wire);

static inline size_t wire_unsent(const struct wire *wire)
{
    return wire->output.size - wire->output_sent;
}

/* Reads once. Returns the size, 0 at the end, -EAGAIN, or -EMSGSIZE if one line fills the input. */
ssize_t wire_receive(struct wire *wire);

static inline size_t wire_unread(const struct wire *wire)
{
    return wire->input_end - wire->input_start;
}

/*
 * The next whole line, with a terminator for its line feed, or NULL. With `at_end`, what is left
 * is a line too. It lasts until the next wire_receive.
 */
char *wire_take_line(struct wire *wire, bool at_end, size_t *size);

/* The oldest descriptor received, or -EBADF. */
int wire_take_fd(struct wire *wire);
