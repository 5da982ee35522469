#include "write/bytes.h"

#include "read/smaf/crc.h"

void buffer_duration(struct buffer *buffer, uint32_t value)
{
    if (value >= 128)
        buffer_u8(buffer, 0x80 | (value - 128) >> 7);
    buffer_u8(buffer, value & 0x7F);
}

void buffer_wait(struct buffer *buffer, uint32_t ticks)
{
    for (; ticks > DURATION_MAX; ticks -= DURATION_MAX) {
        buffer_duration(buffer, DURATION_MAX);
        buffer_u8(buffer, 0x00);
    }
    buffer_duration(buffer, ticks);
}

void buffer_take(struct buffer *buffer, struct buffer *part)
{
    buffer_append(buffer, part->data, part->size);
    buffer->failed |= part->failed;
    buffer_free(part);
}

void buffer_end_file(struct buffer *buffer, size_t mark)
{
    /* The file's size counts its CRC, and the CRC covers that size. */
    buffer_u16(buffer, 0);
    buffer_end_chunk(buffer, mark);
    if (buffer->failed)
        return;
    buffer->size -= CRC_BYTES;
    buffer_u16(buffer, crc_of(buffer->data, buffer->size));
}
