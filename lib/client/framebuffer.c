#include <smaf/framebuffer.h>

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

#include <smaf/client.h>

#include "base/buffer.h"
#include "base/error.h"
#include "base/protocol/framebuffer-layout.h"

#define REPLY_TIMEOUT_MS 10000

struct smaf_framebuffer {
    const struct framebuffer_header *header;
    size_t size;
    int signal;
    bool signalled; /* before the first signal the memory may hold a stale frame */
    struct smaf_frame frame;
    struct buffer pixels;
};

static int map(struct smaf_framebuffer *framebuffer, int descriptor, struct smaf_error *error)
{
    struct stat status;
    void *memory = MAP_FAILED;
    if (fstat(descriptor, &status) == 0)
        memory = mmap(NULL, (size_t)status.st_size, PROT_READ, MAP_SHARED, descriptor, 0);
    if (memory == MAP_FAILED)
        return error_set(error, -errno, "cannot map the framebuffer: %m");

    const struct framebuffer_header *header = framebuffer->header = memory;
    framebuffer->size = (size_t)status.st_size;
    if (framebuffer->size < sizeof(*header) ||
        memcmp(header->magic, FRAMEBUFFER_MAGIC, sizeof(header->magic)) != 0 ||
        header->version != FRAMEBUFFER_VERSION || header->format != FRAMEBUFFER_XRGB8888)
        return error_set(error, -EPROTO, "the daemon's framebuffer is of an unknown kind");
    return 0;
}

static int request(struct smaf_framebuffer *framebuffer, struct smaf_client *client,
                   struct smaf_error *error)
{
    const struct smaf_message *reply = NULL;
    int result = smaf_client_send(client, "framebuffer", NULL);
    if (result >= 0)
        result = smaf_client_receive(client, &reply, REPLY_TIMEOUT_MS);
    if (result <= 0) {
        result = result == 0 ? -ETIMEDOUT : result;
        return error_set(error, result, "no answer from the daemon: %s", strerror(-result));
    }
    if (strcmp(smaf_message_kind(reply), "ok") != 0) {
        const char *cause = smaf_message_get(reply, "message");
        return error_set(error, -ECONNREFUSED, "%s", cause ? cause : "the daemon refuses");
    }

    int memory = smaf_client_take_fd(client);
    framebuffer->signal = smaf_client_take_fd(client);
    result = framebuffer->signal < 0
                 ? error_set(error, -EPROTO, "the framebuffer's descriptors did not arrive")
                 : map(framebuffer, memory, error);
    if (memory >= 0)
        close(memory);
    return result;
}

int smaf_framebuffer_open(struct smaf_framebuffer **framebuffer, const char *socket_path,
                          struct smaf_error *error)
{
    *framebuffer = NULL;

    struct smaf_framebuffer *opened = calloc(1, sizeof(*opened));
    if (!opened)
        return error_out_of_memory(error);
    opened->signal = -1;

    struct smaf_client *client;
    int result = smaf_client_connect(&client, socket_path, error);
    if (result >= 0) {
        result = request(opened, client, error);
        smaf_client_free(client);
    }
    if (result < 0)
        smaf_framebuffer_close(opened);
    else
        *framebuffer = opened;
    return result;
}

void smaf_framebuffer_close(struct smaf_framebuffer *framebuffer)
{
    if (!framebuffer)
        return;
    if (framebuffer->header)
        munmap((void *)framebuffer->header, framebuffer->size);
    if (framebuffer->signal >= 0)
        close(framebuffer->signal);
    buffer_free(&framebuffer->pixels);
    free(framebuffer);
}

int smaf_framebuffer_fd(const struct smaf_framebuffer *framebuffer)
{
    return framebuffer->signal;
}

static int take_signals(struct smaf_framebuffer *framebuffer)
{
    char bytes[64];
    ssize_t count;
    while ((count = recv(framebuffer->signal, bytes, sizeof(bytes), MSG_DONTWAIT)) > 0)
        framebuffer->signalled = true;
    return count < 0 && errno == EAGAIN ? 0 : -EPIPE;
}

static int copy_picture(struct smaf_framebuffer *framebuffer,
                        const struct framebuffer_picture *picture)
{
    uint64_t size = (uint64_t)picture->stride * picture->height;
    if (picture->width > picture->stride / sizeof(uint32_t) ||
        picture->offset > framebuffer->size || size > framebuffer->size - picture->offset)
        return -EPROTO;

    framebuffer->pixels.size = 0;
    buffer_append(&framebuffer->pixels, (const char *)framebuffer->header + picture->offset, size);
    if (framebuffer->pixels.failed) {
        buffer_free(&framebuffer->pixels);
        return -ENOMEM;
    }
    return 1;
}

/* As smaf_framebuffer_read() returns, or -EAGAIN if the daemon wrote to the slot meanwhile. */
static int read_latest(struct smaf_framebuffer *framebuffer, struct framebuffer_picture *picture)
{
    const struct framebuffer_header *header = framebuffer->header;
    uint32_t latest = atomic_load_explicit(&header->latest, memory_order_acquire);
    if (latest >= (framebuffer->size - sizeof(*header)) / sizeof(header->slots[0]))
        return -EPROTO;

    const struct framebuffer_slot *slot = &header->slots[latest];
    uint32_t sequence = atomic_load_explicit(&slot->sequence, memory_order_acquire);
    *picture = slot->picture;
    int result =
        picture->number <= framebuffer->frame.number ? 0 : copy_picture(framebuffer, picture);
    atomic_thread_fence(memory_order_acquire);
    bool disturbed = sequence % 2 != 0 ||
                     sequence != atomic_load_explicit(&slot->sequence, memory_order_relaxed);
    return disturbed ? -EAGAIN : result;
}

int smaf_framebuffer_read(struct smaf_framebuffer *framebuffer, const struct smaf_frame **frame)
{
    int result = take_signals(framebuffer);
    if (result < 0 || !framebuffer->signalled)
        return result;

    /* The daemon never writes to the latest slot, so a second try finds a newer, finished one. */
    struct framebuffer_picture picture;
    do
        result = read_latest(framebuffer, &picture);
    while (result == -EAGAIN);
    if (result <= 0)
        return result;

    framebuffer->frame = (struct smaf_frame){
        .number = picture.number,
        .time_ns = picture.time_ns,
        .playback_id = picture.playback_id,
        .position_ms = picture.position_ms,
        .width = picture.width,
        .height = picture.height,
        .stride = picture.stride,
        .pixels = (const void *)framebuffer->pixels.data,
    };
    *frame = &framebuffer->frame;
    return 1;
}
