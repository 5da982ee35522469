/* Reads an INI file as editors really save it, and knows the line of everything in it. */
#pragma once

#include <smaf/base.h>

#include "base/macros.h"
#include "base/reader.h"

struct ini_file {
    /* Each returns 0, or a negative errno that ends the reading. */
    int (*on_section)(struct ini_file *file, const char *title);
    int (*on_key)(struct ini_file *file, const char *key, const char *value);
    struct smaf_error *error;

    unsigned line; /* that is being read, from 1 */

    /* The rest is private. */
    const char *rest;
    int result;
    bool owes_key, opens_section;
};

/*
 * A semicolon starts a comment, unless a backslash comes before it, and so does a # at the start of
 * a line. Returns 0 or a negative errno.
 */
int ini_file_read(struct ini_file *file, struct reader bytes);

/* Writes "line N: " and the message. Returns -EBADMSG. */
int ini_file_fail(const struct ini_file *file, unsigned line, const char *format, ...)
    PRINTF_LIKE(3, 4);

/* Whether the character `at` starts a comment. The # in "C#" and in "Piano #2" does not. */
bool ini_file_starts_comment(const char *line, const char *at);
