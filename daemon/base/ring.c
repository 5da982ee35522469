#include "daemon/base/ring.h"

#include <string.h>

static char *slot(const struct ring *ring, size_t index)
{
    return ring->items + (index & (ring->capacity - 1)) * ring->item_size;
}

void ring_init(struct ring *ring, void *storage, size_t item_size, size_t capacity)
{
    *ring = (struct ring){.items = storage, .item_size = item_size, .capacity = capacity};
}

bool ring_push(struct ring *ring, const void *item, size_t reserve)
{
    size_t pushed = atomic_load_explicit(&ring->pushed, memory_order_relaxed);
    size_t popped = atomic_load_explicit(&ring->popped, memory_order_acquire);

    if (pushed - popped + reserve >= ring->capacity)
        return false;
    memcpy(slot(ring, pushed), item, ring->item_size);
    atomic_store_explicit(&ring->pushed, pushed + 1, memory_order_release);
    return true;
}

const void *ring_peek(struct ring *ring)
{
    size_t popped = atomic_load_explicit(&ring->popped, memory_order_relaxed);
    size_t pushed = atomic_load_explicit(&ring->pushed, memory_order_acquire);
    return pushed == popped ? NULL : slot(ring, popped);
}

void ring_pop(struct ring *ring)
{
    atomic_fetch_add_explicit(&ring->popped, 1, memory_order_release);
}

bool ring_take(struct ring *ring, void *item)
{
    const void *oldest = ring_peek(ring);
    if (!oldest)
        return false;
    memcpy(item, oldest, ring->item_size);
    ring_pop(ring);
    return true;
}
