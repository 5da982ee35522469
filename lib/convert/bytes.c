#include "convert/bytes.h"

#include "base/macros.h"

void buffer_duration(struct buffer *buffer, uint32_t value)
{
    if (value >= 128)
        buffer_u8(buffer, 0x80 | (value - 128) >> 7);
    buffer_u8(buffer, value & 0x7F);
}

void buffer_take(struct buffer *buffer, struct buffer *part)
{
    buffer_append(buffer, part->data, part->size);
    buffer->failed |= part->failed;
    buffer_free(part);
}

int time_base_code(uint32_t tick_ms)
{
    static const uint8_t ticks_ms[] = {1, 2, 4, 5, 10, 20, 40, 50};

    for (int i = 0; i < (int)ARRAY_SIZE(ticks_ms); i++)
        if (ticks_ms[i] == tick_ms)
            return i / 4 << 4 | i % 4;
    return -1;
}
