#include "write/bytes.h"

#include "read/smaf/track.h"

#define LONGEST_TIME_BASE 0x13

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

uint8_t time_base_code(uint32_t tick_ms)
{
    uint8_t code = 0;

    while (code < LONGEST_TIME_BASE && time_base_ms(code) != tick_ms)
        code++;
    return code;
}
