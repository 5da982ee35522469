#include "daemon/config/lines.h"

#include <string.h>

#include "base/buffer.h"
#include "base/text.h"

#define BYTE_ORDER_MARK 0xFEFFu
#define NO_BREAK_SPACE 0xA0u
#define IDEOGRAPHIC_SPACE 0x3000u
#define ZERO_WIDTH_SPACE 0x200Bu
#define DOS_END_OF_FILE 0x1Au

struct decoder {
    const uint8_t *at, *end;
    size_t unit_bytes;
    bool big_endian;
};

static uint32_t peek_unit(const struct decoder *decoder)
{
    uint32_t unit = 0;
    for (size_t i = 0; i < decoder->unit_bytes; i++)
        unit = unit << 8 | decoder->at[decoder->big_endian ? i : decoder->unit_bytes - 1 - i];
    return unit;
}

static bool has_unit(const struct decoder *decoder)
{
    return (size_t)(decoder->end - decoder->at) >= decoder->unit_bytes;
}

/* The file starts with a mark or with ASCII, and only the right width and order reads as one. */
static struct decoder detect(const uint8_t *bytes, size_t size)
{
    for (size_t unit_bytes = 4; unit_bytes > 1; unit_bytes /= 2) {
        for (int big_endian = 0; big_endian < 2; big_endian++) {
            struct decoder decoder = {bytes, bytes + size, unit_bytes, big_endian};
            uint32_t first = has_unit(&decoder) ? peek_unit(&decoder) : 0;
            if (first == BYTE_ORDER_MARK || (first > 0 && first < 0x80))
                return decoder;
        }
    }
    return (struct decoder){bytes, bytes + size, 1, false};
}

static uint32_t next_wide(struct decoder *decoder)
{
    uint32_t character = peek_unit(decoder);

    decoder->at += decoder->unit_bytes;
    if (character >> 10 == 0xD800 >> 10 && has_unit(decoder) &&
        peek_unit(decoder) >> 10 == 0xDC00 >> 10) {
        character = 0x10000 + ((character & 0x3FF) << 10 | (peek_unit(decoder) & 0x3FF));
        decoder->at += decoder->unit_bytes;
    }
    return character > 0x10FFFF || character >> 11 == 0xD800 >> 11 ? UNICODE_REPLACEMENT
                                                                   : character;
}

static uint32_t next_narrow(struct decoder *decoder)
{
    const char *text = (const char *)decoder->at;
    uint32_t character = utf8_next(&text, (const char *)decoder->end);
    decoder->at = (const uint8_t *)text;
    return character;
}

static void append(struct buffer *text, uint32_t character, uint32_t previous)
{
    char bytes[UTF8_MAX_BYTES];

    if (character == BYTE_ORDER_MARK || character == ZERO_WIDTH_SPACE ||
        character == DOS_END_OF_FILE || (character == '\n' && previous == '\r'))
        return;
    if (character == '\r')
        character = '\n';
    else if (character == NO_BREAK_SPACE || character == IDEOGRAPHIC_SPACE)
        character = ' ';
    else if (character == 0)
        character = UNICODE_REPLACEMENT;
    buffer_append(text, bytes, utf8_encode(character, bytes));
}

char *lines_normalize(const void *data, size_t size)
{
    struct decoder decoder = detect(size ? data : (const void *)"", size);
    struct buffer text = {0};
    uint32_t previous = 0;

    while (has_unit(&decoder)) {
        const uint8_t *start = decoder.at;
        uint32_t character = decoder.unit_bytes > 1 ? next_wide(&decoder) : next_narrow(&decoder);
        if (character == UNICODE_REPLACEMENT && decoder.at == start + 1)
            buffer_u8(&text, *start);
        else
            append(&text, character, previous);
        previous = character;
    }
    buffer_u8(&text, 0);
    if (text.failed)
        buffer_free(&text);
    return (char *)text.data;
}
