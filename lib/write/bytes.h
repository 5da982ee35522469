/* What the writers need of a buffer beyond plain numbers. */
#pragma once

#include "base/buffer.h"

#define BUFFER_BYTES(buffer, ...)                                                                  \
    buffer_append(buffer, (const uint8_t[]){__VA_ARGS__}, sizeof((const uint8_t[]){__VA_ARGS__}))

/* The Handy Phone format's number of one or two bytes. */
#define DURATION_MAX 16511u
void buffer_duration(struct buffer *buffer, uint32_t value);

/* A duration of any length, split by NOPs, as graphics and master tracks have it. */
void buffer_wait(struct buffer *buffer, uint32_t ticks);

/* Appends `part` and frees it. Its failure becomes the buffer's. */
void buffer_take(struct buffer *buffer, struct buffer *part);

/* Ends the MMMD chunk that fills the buffer, with the file's CRC. */
void buffer_end_file(struct buffer *buffer, size_t mark);
