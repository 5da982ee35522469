#include "base/protocol/message.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"

#define BLANKS " \t\r"
#define WORD_CHARACTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-"

bool message_is_word(const char *text)
{
    return *text && !text[strspn(text, WORD_CHARACTERS)];
}

static char *lower_case(char *word)
{
    for (char *at = word; *at; at++) {
        if (*at >= 'A' && *at <= 'Z')
            *at += 'a' - 'A';
    }
    return word;
}

/* Ends the bare word at `*cursor`, and moves past it. */
static char *take_bare(char **cursor)
{
    char *word = *cursor;
    *cursor += strcspn(word, BLANKS);
    if (**cursor)
        *(*cursor)++ = '\0';
    return word;
}

/* The byte that the escape after a backslash stands for, or 0 if it is not one. */
static char take_escape(char **cursor)
{
    char letter = *(*cursor)++;
    if (letter == '"' || letter == '\\')
        return letter;
    if (letter != 'x' || strspn(*cursor, "0123456789abcdefABCDEF") < 2)
        return 0;

    char digits[] = {(*cursor)[0], (*cursor)[1], '\0'};
    *cursor += 2;
    return (char)strtoul(digits, NULL, 16);
}

static int take_quoted(char **cursor, const char **value, struct smaf_error *error)
{
    char *from = *cursor + 1;
    char *to = from;

    *value = to;
    while (*from != '"') {
        char byte = *from++;
        if (!byte)
            return error_set(error, -EBADMSG, "a quote is not closed");
        if (byte == '\\')
            byte = take_escape(&from);
        if (!byte)
            return error_set(error, -EBADMSG, "the escapes are \\\", \\\\ and \\x01 to \\xff");
        *to++ = byte;
    }
    *to = '\0';
    *cursor = from + 1;
    if (**cursor && !strchr(BLANKS, **cursor))
        return error_set(error, -EBADMSG, "a space must follow a closing quote");
    return 0;
}

static int take_field(char **cursor, struct message_field *field, struct smaf_error *error)
{
    size_t name_size = strspn(*cursor, WORD_CHARACTERS);

    *field = (struct message_field){0};
    if (name_size && (*cursor)[name_size] == '=') {
        (*cursor)[name_size] = '\0';
        field->name = lower_case(*cursor);
        *cursor += name_size + 1;
    }
    field->quoted = **cursor == '"';
    if (field->quoted)
        return take_quoted(cursor, &field->value, error);
    field->value = take_bare(cursor);
    return 0;
}

int message_parse(struct smaf_message *message, char *line, size_t size, struct smaf_error *error)
{
    message->kind = "";
    message->count = 0;
    if (strlen(line) != size)
        return error_set(error, -EBADMSG, "the line holds a zero byte");

    char *cursor = line + strspn(line, BLANKS);
    message->kind = lower_case(take_bare(&cursor));
    for (cursor += strspn(cursor, BLANKS); *cursor; cursor += strspn(cursor, BLANKS)) {
        if (message->count == MESSAGE_FIELDS)
            return error_set(error, -EBADMSG, "the line has too many fields");
        int result = take_field(&cursor, &message->fields[message->count], error);
        if (result < 0)
            return result;
        message->count++;
    }
    return 0;
}

const char *message_get(const struct smaf_message *message, const char *name)
{
    for (size_t i = 0; i < message->count; i++) {
        if (message->fields[i].name && strcmp(message->fields[i].name, name) == 0)
            return message->fields[i].value;
    }
    return NULL;
}

long message_number(const struct smaf_message *message, const char *name)
{
    const char *value = message_get(message, name);
    return value ? strtol(value, NULL, 10) : 0;
}

bool message_has(const struct smaf_message *message, const char *name, const char *value)
{
    const char *found = message_get(message, name);
    return found && strcmp(found, value) == 0;
}
