#include "base/buffer.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/macros.h"

#define FIRST_CAPACITY 16

size_t array_next_capacity(size_t capacity, size_t count)
{
    return MAX(count, capacity * 2 + FIRST_CAPACITY);
}

void *array_reserve(void *items, size_t *capacity, size_t count, size_t item_size)
{
    if (items && count <= *capacity)
        return items;
    size_t wanted = array_next_capacity(*capacity, count);
    void *grown = reallocarray(items, wanted, item_size);
    if (grown)
        *capacity = wanted;
    return grown;
}

uint8_t *buffer_extend(struct buffer *buffer, size_t size)
{
    uint8_t *data = NULL;
    if (!buffer->failed && size <= SIZE_MAX - buffer->size)
        data = array_reserve(buffer->data, &buffer->capacity, buffer->size + size, 1);
    if (!data) {
        buffer->failed = true;
        return NULL;
    }
    buffer->data = data;
    buffer->size += size;
    return data + buffer->size - size;
}

void buffer_append(struct buffer *buffer, const void *bytes, size_t size)
{
    uint8_t *room = buffer_extend(buffer, size);
    if (room && size)
        memcpy(room, bytes, size);
}

void buffer_u8(struct buffer *buffer, unsigned value)
{
    buffer_append(buffer, &(uint8_t){(uint8_t)value}, 1);
}

void buffer_u16(struct buffer *buffer, unsigned value)
{
    buffer_u8(buffer, value >> 8);
    buffer_u8(buffer, value);
}

void buffer_u32(struct buffer *buffer, uint32_t value)
{
    buffer_u16(buffer, value >> 16);
    buffer_u16(buffer, value);
}

void buffer_format(struct buffer *buffer, const char *format, ...)
{
    va_list arguments;
    char *text;

    va_start(arguments, format);
    int length = vasprintf(&text, format, arguments);
    va_end(arguments);
    if (length < 0) {
        buffer->failed = true;
        return;
    }
    buffer_append(buffer, text, (size_t)length);
    free(text);
}

void buffer_varint(struct buffer *buffer, uint32_t value)
{
    for (int shift = 21; shift > 0; shift -= 7)
        if (value >> shift)
            buffer_u8(buffer, value >> shift | 0x80);
    buffer_u8(buffer, value & 0x7F);
}

size_t buffer_begin_chunk(struct buffer *buffer, const char *name)
{
    buffer_append(buffer, name, 4);
    buffer_u32(buffer, 0);
    return buffer->size;
}

void buffer_end_chunk(struct buffer *buffer, size_t mark)
{
    if (buffer->failed)
        return;
    size_t size = buffer->size - mark;
    for (size_t i = 0; i < 4; i++)
        buffer->data[mark - 1 - i] = (uint8_t)(size >> 8 * i);
}

void buffer_free(struct buffer *buffer)
{
    free(buffer->data);
    *buffer = (struct buffer){0};
}
