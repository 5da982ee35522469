#include "base/text.h"

#include <string.h>

#define UNICODE_LAST 0x10FFFFu

static bool is_scalar(uint32_t character)
{
    return character <= UNICODE_LAST && (character < 0xD800 || character > 0xDFFF);
}

/* The size of the character at `bytes`, or 0 if it is not valid. */
static size_t decode(const uint8_t *bytes, size_t left, uint32_t *character)
{
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    uint8_t first = bytes[0];
    if (first < 0x80) {
        *character = first;
        return 1;
    }
    size_t size = first >= 0xF0 ? 4 : first >= 0xE0 ? 3 : 2;
    if (first < 0xC0 || first >= 0xF8 || size > left)
        return 0;
    uint32_t value = first & 0x7Fu >> size;
    for (size_t i = 1; i < size; i++) {
        if ((bytes[i] & 0xC0) != 0x80)
            return 0;
        value = value << 6 | (bytes[i] & 0x3F);
    }
    if (value < least[size] || !is_scalar(value))
        return 0;
    *character = value;
    return size;
}

uint32_t utf8_next(const char **text, const char *end)
{
    uint32_t character = UNICODE_REPLACEMENT;
    size_t size = decode((const uint8_t *)*text, (size_t)(end - *text), &character);
    *text += size ? size : 1;
    return character;
}

size_t utf8_encode(uint32_t character, char bytes[UTF8_MAX_BYTES])
{
    static const uint8_t lead[] = {0, 0, 0xC0, 0xE0, 0xF0};
    if (!is_scalar(character))
        character = UNICODE_REPLACEMENT;
    size_t size = character < 0x80 ? 1 : character < 0x800 ? 2 : character < 0x10000 ? 3 : 4;
    for (size_t i = size - 1; i > 0; i--, character >>= 6)
        bytes[i] = (char)(0x80 | (character & 0x3F));
    bytes[0] = (char)(lead[size] | character);
    return size;
}

bool utf8_is_valid(const char *text, size_t size)
{
    uint32_t character;
    for (size_t at = 0, step; at < size; at += step) {
        step = decode((const uint8_t *)text + at, size - at, &character);
        if (!step)
            return false;
    }
    return true;
}

bool ascii_is_word(const char *text, size_t size)
{
    for (size_t i = 0; i < size; i++) {
        int lower = text[i] | 0x20;
        if ((lower < 'a' || lower > 'z') && (text[i] < '0' || text[i] > '9'))
            return false;
    }
    return true;
}

static int ascii_lower(char character)
{
    return character >= 'A' && character <= 'Z' ? character | 0x20 : character;
}

bool ascii_is_same(const char *first, const char *second)
{
    size_t i = 0;
    while (first[i] && ascii_lower(first[i]) == ascii_lower(second[i]))
        i++;
    return first[i] == second[i];
}

bool ascii_is_printable(const char *text, size_t size)
{
    for (size_t i = 0; i < size; i++)
        if (text[i] < ' ' || text[i] > '~')
            return false;
    return true;
}

bool unicode_is_control(uint32_t character)
{
    return character < 0x20 || (character >= 0x7F && character <= 0x9F) ||
           (character >= 0x2028 && character <= 0x202E) || /* separators, embeddings, overrides */
           (character >= 0x2066 && character <= 0x2069);   /* isolates */
}

size_t text_copy_safe(char *line, size_t size, const char *text)
{
    const char *at = text;
    /* No character shrinks by more than its own size, so this much of the text is enough. */
    const char *end = text + strnlen(text, (size + 1) * UTF8_MAX_BYTES);
    size_t used = 0;
    while (at < end) {
        const char *next = at;
        uint32_t character = utf8_next(&next, end);
        if (character == '\t' || character == '\n' || character == '\r')
            character = ' ';
        else if (unicode_is_control(character))
            character = UNICODE_REPLACEMENT;
        char bytes[UTF8_MAX_BYTES];
        size_t length = utf8_encode(character, bytes);
        if (used + length >= size)
            break;
        memcpy(line + used, bytes, length);
        used += length;
        at = next;
    }
    if (size)
        line[used] = '\0';
    return (size_t)(at - text);
}
