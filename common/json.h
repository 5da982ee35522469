/*
 * Writes JSON, one top-level value a line. Inside an object each value has a key; at the top and
 * inside an array the key is NULL. Start with (struct json){.stream = stdout}.
 *
 * JSON libraries either pass a terminal's C1 controls and bidirectional overrides through, or
 * escape all that is not ASCII. A stranger's title must be both safe and readable.
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

struct json {
    FILE *stream;
    unsigned depth;
    bool after_value; /* so a comma comes next */
};

void json_begin_object(struct json *json, const char *key);
void json_end_object(struct json *json);
void json_begin_array(struct json *json, const char *key);
void json_end_array(struct json *json);

/* NULL gives null. Controls are escaped and invalid bytes become U+FFFD. */
void json_string(struct json *json, const char *key, const char *text);
void json_integer(struct json *json, const char *key, int64_t value);
void json_bool(struct json *json, const char *key, bool value);
