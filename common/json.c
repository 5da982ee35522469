#include "common/json.h"

#include <inttypes.h>
#include <string.h>

#include "base/text.h"

static void write_quoted(FILE *stream, const char *text)
{
    fputc('"', stream);
    for (const char *end = text + strlen(text); text < end;) {
        uint32_t character = utf8_next(&text, end);
        char bytes[UTF8_MAX_BYTES];
        if (character == '"' || character == '\\')
            fprintf(stream, "\\%c", (char)character);
        else if (unicode_is_control(character))
            fprintf(stream, "\\u%04" PRIx32, character);
        else
            fwrite(bytes, 1, utf8_encode(character, bytes), stream);
    }
    fputc('"', stream);
}

static void begin_value(struct json *json, const char *key)
{
    if (json->after_value)
        fputs(", ", json->stream);
    if (key) {
        write_quoted(json->stream, key);
        fputs(": ", json->stream);
    }
}

static void end_value(struct json *json)
{
    json->after_value = json->depth > 0;
    if (json->depth == 0)
        fputc('\n', json->stream);
}

static void open_bracket(struct json *json, const char *key, char bracket)
{
    begin_value(json, key);
    fputc(bracket, json->stream);
    json->depth++;
    json->after_value = false;
}

static void close_bracket(struct json *json, char bracket)
{
    fputc(bracket, json->stream);
    json->depth--;
    end_value(json);
}

void json_begin_object(struct json *json, const char *key)
{
    open_bracket(json, key, '{');
}

void json_end_object(struct json *json)
{
    close_bracket(json, '}');
}

void json_begin_array(struct json *json, const char *key)
{
    open_bracket(json, key, '[');
}

void json_end_array(struct json *json)
{
    close_bracket(json, ']');
}

void json_string(struct json *json, const char *key, const char *text)
{
    begin_value(json, key);
    if (text)
        write_quoted(json->stream, text);
    else
        fputs("null", json->stream);
    end_value(json);
}

void json_integer(struct json *json, const char *key, int64_t value)
{
    begin_value(json, key);
    fprintf(json->stream, "%" PRId64, value);
    end_value(json);
}

void json_bool(struct json *json, const char *key, bool value)
{
    begin_value(json, key);
    fputs(value ? "true" : "false", json->stream);
    end_value(json);
}
