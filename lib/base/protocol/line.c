#include "base/protocol/line.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "base/text.h"

#define TEXT_BYTES 1024
#define ESCAPE_BYTES 4 /* \xNN */

void line_begin(struct line *line, const char *kind)
{
    size_t size = strlen(kind);
    line->overflowed = size >= sizeof(line->text);
    line->size = line->overflowed ? 0 : size;
    memcpy(line->text, kind, line->size);
    line->text[line->size++] = '\n';
}

void line_word(struct line *line, const char *name, const char *word)
{
    size_t size = strlen(" =") + strlen(name) + strlen(word);
    if (size > sizeof(line->text) - line->size) {
        line->overflowed = true;
        return;
    }
    /* The field covers the line feed, and a new one covers the terminator. */
    snprintf(line->text + line->size - 1, size + 1, " %s=%s", name, word);
    line->size += size;
    line->text[line->size - 1] = '\n';
}

void line_number(struct line *line, const char *name, int64_t number)
{
    char word[24];
    snprintf(word, sizeof(word), "%" PRId64, number);
    line_word(line, name, word);
}

void line_bool(struct line *line, const char *name, bool value)
{
    line_word(line, name, value ? "yes" : "no");
}

static size_t escape(uint32_t character, char *escaped)
{
    char bytes[UTF8_MAX_BYTES];
    size_t count = utf8_encode(character, bytes);
    size_t size = 0;

    if (character == '"' || character == '\\')
        escaped[size++] = '\\';
    for (size_t i = 0; i < count; i++) {
        if (unicode_is_control(character))
            size += (size_t)snprintf(escaped + size, ESCAPE_BYTES + 1, "\\x%02x",
                                     (unsigned char)bytes[i]);
        else
            escaped[size++] = bytes[i];
    }
    return size;
}

void line_text(struct line *line, const char *name, const char *text)
{
    char word[TEXT_BYTES + ESCAPE_BYTES * UTF8_MAX_BYTES + sizeof("\"")] = "\"";
    size_t size = 1;

    if (!text)
        return;
    for (const char *end = text + strlen(text); text < end && size <= TEXT_BYTES;)
        size += escape(utf8_next(&text, end), word + size);
    memcpy(word + size, "\"", sizeof("\""));
    line_word(line, name, word);
}
