#include "player/message-queue.h"

#include <string.h>

/* It goes before each message's bytes. */
struct message_header {
    uint64_t frame, size;
};

_Static_assert(sizeof(struct message_header) + LIMIT_SYSEX_BYTES + 2 <= MESSAGE_QUEUE_BYTES,
               "the longest exclusive fits");

bool message_queue_push(struct message_queue *queue, const struct queued_message *message)
{
    struct message_header header = {message->frame, message->size};
    size_t needed = sizeof(header) + message->size;
    size_t held = queue->tail - queue->head;

    /* Only when that frees as much as it moves, so that a flood does not move all at each push. */
    if (queue->head >= held) {
        memmove(queue->bytes, queue->bytes + queue->head, held);
        queue->head = 0;
        queue->tail = held;
    }
    if (needed > sizeof(queue->bytes) - queue->tail)
        return false;
    memcpy(queue->bytes + queue->tail, &header, sizeof(header));
    memcpy(queue->bytes + queue->tail + sizeof(header), message->bytes, message->size);
    queue->tail += needed;
    return true;
}

bool message_queue_peek(const struct message_queue *queue, struct queued_message *message)
{
    const uint8_t *first = queue->bytes + queue->head;
    struct message_header header;

    if (queue->head == queue->tail)
        return false;
    memcpy(&header, first, sizeof(header));
    *message = (struct queued_message){header.frame, first + sizeof(header), (size_t)header.size};
    return true;
}

void message_queue_pop(struct message_queue *queue, const struct queued_message *message)
{
    queue->head += sizeof(struct message_header) + message->size;
}
