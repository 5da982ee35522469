#include "base/reader.h"

#include <string.h>

#define VARINT_BYTES 4

uint16_t reader_u16(struct reader *reader)
{
    const uint8_t *bytes = reader_bytes(reader, 2);
    return (uint16_t)(bytes ? bytes[0] << 8 | bytes[1] : 0);
}

uint32_t reader_u32(struct reader *reader)
{
    const uint8_t *bytes = reader_bytes(reader, 4);
    if (!bytes)
        return 0;
    return (uint32_t)bytes[0] << 24 | (uint32_t)bytes[1] << 16 | (uint32_t)bytes[2] << 8 | bytes[3];
}

uint32_t reader_varint(struct reader *reader)
{
    uint32_t value = 0;
    for (int i = 0; i < VARINT_BYTES; i++) {
        uint8_t byte = reader_u8(reader);
        value = value << 7 | (byte & 0x7F);
        if (byte < 0x80)
            return reader->failed ? 0 : value;
    }
    reader_fail(reader);
    return 0;
}

struct reader reader_take(struct reader *reader, size_t size)
{
    struct reader part = *reader;
    if (reader_bytes(reader, size))
        part.end = reader->at;
    else
        reader_fail(&part);
    return part;
}

bool reader_match(struct reader *reader, const void *bytes, size_t size)
{
    if (size > reader_left(reader) || memcmp(reader->at, bytes, size) != 0)
        return false;
    reader->at += size;
    return true;
}
