/*
 * Growing memory. A buffer starts zeroed and takes big-endian numbers. Like a reader it remembers
 * its first failure, after which it takes nothing, so a writer looks at `failed` once.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/macros.h"

struct buffer {
    uint8_t *data;
    size_t size, capacity;
    bool failed; /* out of memory */
};

/* Adds `size` bytes for the caller to fill, and returns them, or NULL. */
uint8_t *buffer_extend(struct buffer *buffer, size_t size);

void buffer_append(struct buffer *buffer, const void *bytes, size_t size);
void buffer_u8(struct buffer *buffer, unsigned value);
void buffer_u16(struct buffer *buffer, unsigned value);
void buffer_u32(struct buffer *buffer, uint32_t value);

/* Appends text as printf makes it, with no terminator. */
void buffer_format(struct buffer *buffer, const char *format, ...) PRINTF_LIKE(2, 3);

/* MIDI's variable-length number, below 2^28. */
void buffer_varint(struct buffer *buffer, uint32_t value);

/* Writes a chunk's four-byte name and leaves room for its size. Returns a mark for _end_chunk. */
size_t buffer_begin_chunk(struct buffer *buffer, const char *name);
void buffer_end_chunk(struct buffer *buffer, size_t mark);

/* Leaves the buffer empty and fit for use again. */
void buffer_free(struct buffer *buffer);

/*
 * Makes room for `count` items in an array from malloc, or NULL. Returns the array, which may have
 * moved, or NULL with the old one intact.
 */
void *array_reserve(void *items, size_t *capacity, size_t count, size_t item_size);

/* The capacity that array_reserve grows to when `count` items do not fit. */
size_t array_next_capacity(size_t capacity, size_t count);
