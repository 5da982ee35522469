/* Writes a line of the protocol: a word, then fields. No value can end the line or add a field. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/limits.h"

#define PROTOCOL_VERSION 1

struct line {
    size_t size;
    bool overflowed;             /* a field did not fit, and was left out */
    char text[LIMIT_LINE_BYTES]; /* ends in a line feed, with no terminator */
};

void line_begin(struct line *line, const char *kind);

/* A value that the program chose, with no space or quote in it. */
void line_word(struct line *line, const char *name, const char *word);
void line_number(struct line *line, const char *name, int64_t number);
void line_bool(struct line *line, const char *name, bool value);

/* Any text: quoted, escaped, and cut between characters after about 1000 bytes. NULL adds none. */
void line_text(struct line *line, const char *name, const char *text);
