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

/* A track header's code for a time base, which must be one of 1, 2, 4, 5, 10, 20, 40 and 50 ms. */
uint8_t time_base_code(uint32_t tick_ms);
