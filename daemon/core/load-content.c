#include "daemon/core/load-content.h"

#include <errno.h>
#include <poll.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/limits.h"
#include "base/macros.h"

#define READ_BYTES (32 * KIB)
#define POLL_MS 50 /* how soon a wait for a pipe notices an interruption */

int load_claim(struct load *load, size_t bytes)
{
    if (!load->claim)
        load->claim = claim_new(load->budget, load->user, (enum role)load->options.role);
    if (!load->claim)
        return refusal_set(&load->refusal, REFUSAL_NO_RESOURCES, "out of memory");
    return claim_grow(load->claim, bytes, &load->refusal);
}

static int make_room(struct load *load, size_t total)
{
    if (total > LIMIT_FILE_BYTES)
        return refusal_set(&load->refusal, REFUSAL_TOO_LARGE, "a file may have %zu MiB at most",
                           LIMIT_FILE_BYTES / MIB);
    if (total <= load->content_room)
        return 0;
    if (load_claim(load, total - load->content_room) < 0)
        return -1;
    load->content_room = total;
    return 0;
}

int load_append(struct load *load, const void *bytes, size_t size)
{
    if (make_room(load, load->content.size + size) < 0)
        return -1;
    buffer_append(&load->content, bytes, size);
    if (load->content.failed)
        return refusal_set(&load->refusal, REFUSAL_NO_RESOURCES, "out of memory");
    return 0;
}

size_t load_known_size(const struct load *load)
{
    struct stat status;

    if (load->fd >= 0 && fstat(load->fd, &status) == 0 && S_ISREG(status.st_mode))
        return (size_t)MIN(status.st_size, (off_t)LIMIT_FILE_BYTES + 1);
    return load->content.size;
}

static int cannot_read(struct load *load)
{
    return refusal_set(&load->refusal, REFUSAL_BAD_FILE, "cannot read the file: %s",
                       strerror(errno));
}

/* A regular file is read from its start, and its offset, which the client shares, stays put. */
static ssize_t read_some(const struct load *load, bool is_regular, char bytes[READ_BYTES])
{
    struct pollfd watch = {.fd = load->fd, .events = POLLIN};

    if (is_regular)
        return pread(load->fd, bytes, READ_BYTES, (off_t)load->content.size);
    if (poll(&watch, 1, POLL_MS) > 0)
        return read(load->fd, bytes, READ_BYTES);
    errno = EAGAIN;
    return -1;
}

static int read_all(struct load *load)
{
    char bytes[READ_BYTES];
    struct stat status;

    if (fstat(load->fd, &status) < 0)
        return cannot_read(load);
    if (make_room(load, load_known_size(load)) < 0)
        return -1;
    while (!load->interrupted) {
        ssize_t size = read_some(load, S_ISREG(status.st_mode), bytes);
        if (size == 0)
            return 0;
        if (size < 0 && errno != EAGAIN && errno != EINTR)
            return cannot_read(load);
        if (size > 0 && load_append(load, bytes, (size_t)size) < 0)
            return -1;
    }
    return refusal_set(&load->refusal, REFUSAL_TIMEOUT, "the file did not all arrive in time");
}

int load_read_descriptor(struct load *load)
{
    if (load->fd < 0)
        return 0;
    int result = read_all(load);
    close(load->fd);
    load->fd = -1;
    return result;
}
