/* MIDI messages that wait for their frame, first in and first out. It never allocates. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "base/limits.h"

#define MESSAGE_QUEUE_BYTES (256 * KIB)

struct queued_message {
    uint64_t frame;
    const uint8_t *bytes; /* valid until the next push */
    size_t size;
};

/* With `head` and `tail` 0 it is empty. */
struct message_queue {
    size_t head, tail;
    uint8_t bytes[MESSAGE_QUEUE_BYTES];
};

/* False if there is no room. An empty queue has room for the longest exclusive. */
bool message_queue_push(struct message_queue *queue, const struct queued_message *message);

/* False if it is empty. */
bool message_queue_peek(const struct message_queue *queue, struct queued_message *message);

/* Drops the message that message_queue_peek gave. */
void message_queue_pop(struct message_queue *queue, const struct queued_message *message);
