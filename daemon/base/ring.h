/* A queue from one thread to one other. Pushing, peeking and popping are real-time safe. */
#pragma once

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>

struct ring {
    char *items;
    size_t item_size, capacity;
    atomic_size_t pushed, popped;
};

/* The storage must outlive the ring, and the capacity be a power of two. */
void ring_init(struct ring *ring, void *storage, size_t item_size, size_t capacity);

/* Fails unless `reserve` more items would still fit: room that is kept for those that matter. */
bool ring_push(struct ring *ring, const void *item, size_t reserve);

/* The oldest item, or NULL. It stays until ring_pop. */
const void *ring_peek(struct ring *ring);
void ring_pop(struct ring *ring);

/* Copies the oldest item and pops it. False if there is none. */
bool ring_take(struct ring *ring, void *item);
