#include "daemon/display/surface.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/limits.h"

/* A reader has two frames' time to copy one before it must try again. */
#define SLOTS 3
#define HEADER_BYTES 4096
/* A sealed file cannot grow, so there is room for the largest screen. Unused pages cost nothing. */
#define SLOT_BYTES (sizeof(uint32_t) * LIMIT_SCREEN_SIDE * LIMIT_SCREEN_SIDE)
#define SURFACE_BYTES (HEADER_BYTES + SLOTS * SLOT_BYTES)

/* Only mappings made before these can write. */
#define SEALS (F_SEAL_SHRINK | F_SEAL_GROW | F_SEAL_FUTURE_WRITE | F_SEAL_SEAL)

struct surface {
    int descriptor;
    /*
     * NULL for a named surface. That cannot be sealed, and a mapping would fault if its owner cut
     * the file short or /dev/shm ran full, so it is written with pwrite().
     */
    uint8_t *memory;
    char name[NAME_MAX + 2];
    uint32_t latest;
    uint32_t sequences[SLOTS];
};

static int store(struct surface *surface, size_t offset, const void *data, size_t size)
{
    if (surface->memory) {
        memcpy(surface->memory + offset, data, size);
        return 0;
    }
    ssize_t written = pwrite(surface->descriptor, data, size, (off_t)offset);
    return written < 0 ? -errno : ((size_t)written < size ? -ENOSPC : 0);
}

/* Readers see it after all earlier stores and before all later ones. */
static int store_in_order(struct surface *surface, size_t offset, uint32_t value)
{
    int result = 0;
    atomic_thread_fence(memory_order_release);
    if (surface->memory)
        atomic_store((_Atomic uint32_t *)(void *)(surface->memory + offset), value);
    else
        result = store(surface, offset, &value, sizeof(value));
    atomic_thread_fence(memory_order_release);
    return result;
}

static int store_header(struct surface *surface)
{
    static const struct framebuffer_header header = {
        .magic = FRAMEBUFFER_MAGIC,
        .version = FRAMEBUFFER_VERSION,
        .format = FRAMEBUFFER_XRGB8888,
        .slot_count = SLOTS,
    };
    return store(surface, 0, &header, sizeof(header));
}

static int create_sealed(struct surface *surface)
{
    surface->descriptor = memfd_create("smafd-framebuffer", MFD_CLOEXEC | MFD_ALLOW_SEALING);
    if (surface->descriptor < 0 || ftruncate(surface->descriptor, SURFACE_BYTES) < 0)
        return -errno;
    void *memory =
        mmap(NULL, SURFACE_BYTES, PROT_READ | PROT_WRITE, MAP_SHARED, surface->descriptor, 0);
    if (memory == MAP_FAILED)
        return -errno;
    surface->memory = memory;
    return fcntl(surface->descriptor, F_ADD_SEALS, SEALS) < 0 ? -errno : 0;
}

/* A new file, never an old one that somebody may hold open for writing. */
static int create_named(struct surface *surface)
{
    shm_unlink(surface->name);
    surface->descriptor = shm_open(surface->name, O_RDWR | O_CREAT | O_EXCL, 0);
    if (surface->descriptor < 0 || ftruncate(surface->descriptor, SURFACE_BYTES) < 0 ||
        fchmod(surface->descriptor, S_IRUSR | S_IRGRP | S_IROTH) < 0)
        return -errno;
    return 0;
}

static int create(struct surface **surface, const char *name)
{
    struct surface *made = calloc(1, sizeof(*made));
    if (!made)
        return -ENOMEM;
    if (name)
        snprintf(made->name, sizeof(made->name), "/%s", name);

    int result = name ? create_named(made) : create_sealed(made);
    if (result == 0)
        result = store_header(made);
    if (result < 0)
        surface_free(made);
    else
        *surface = made;
    return result;
}

int surface_new_sealed(struct surface **surface)
{
    return create(surface, NULL);
}

int surface_new_named(struct surface **surface, const char *name)
{
    return strlen(name) > NAME_MAX ? -ENAMETOOLONG : create(surface, name);
}

void surface_free(struct surface *surface)
{
    if (!surface)
        return;
    if (surface->memory)
        munmap(surface->memory, SURFACE_BYTES);
    if (surface->descriptor >= 0) {
        if (surface->name[0])
            shm_unlink(surface->name);
        close(surface->descriptor);
    }
    free(surface);
}

/* Opening anew gives each reader its own file offset. Without /proc the seals alone protect it. */
int surface_open_for_reader(const struct surface *surface)
{
    char path[32];
    snprintf(path, sizeof(path), "/proc/self/fd/%d", surface->descriptor);
    int descriptor = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (descriptor < 0)
        descriptor = fcntl(surface->descriptor, F_DUPFD_CLOEXEC, 0);
    return descriptor < 0 ? -errno : descriptor;
}

int surface_publish(struct surface *surface, struct framebuffer_picture picture,
                    const uint32_t *pixels)
{
    uint32_t index = (surface->latest + 1) % SLOTS;
    size_t slot = sizeof(struct framebuffer_header) + index * sizeof(struct framebuffer_slot);
    uint32_t sequence = surface->sequences[index] += 2;
    picture.offset = HEADER_BYTES + index * SLOT_BYTES;

    int result = store_in_order(surface, slot, sequence - 1);
    if (result == 0)
        result = store(surface, picture.offset, pixels, (size_t)picture.stride * picture.height);
    if (result == 0)
        result = store(surface, slot + offsetof(struct framebuffer_slot, picture), &picture,
                       sizeof(picture));
    if (result == 0)
        result = store_in_order(surface, slot, sequence);
    if (result == 0)
        result = store_in_order(surface, offsetof(struct framebuffer_header, latest), index);
    if (result == 0)
        surface->latest = index;
    return result;
}
