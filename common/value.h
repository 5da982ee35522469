/* The values that requests and the configuration have in common. Letter case never matters. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include <smaf/base.h>

enum value_type {
    VALUE_TEXT,      /* not for value_parse: the caller keeps it */
    VALUE_NUMBER,    /* int32_t from `least` to `most` */
    VALUE_PERCENT,   /* the same, and may end in % */
    VALUE_MEBIBYTES, /* the same, and may end in MiB, MB or M */
    VALUE_DURATION,  /* the same, in ms; it may have a fraction and end in ms, s or min */
    VALUE_OCTAL,     /* the same, in base 8 */
    VALUE_LOOPS,     /* int32_t: a count, or "forever" */
    VALUE_BOOL,      /* int32_t, 1 or 0 */
    VALUE_CHOICE,    /* int32_t: an index of `choices` */
    VALUE_PHRASE,    /* char[PHRASE_NAME_BYTES + 1] */
};

struct value_form {
    enum value_type type;
    int32_t least, most;
    const char *const *choices; /* ends with NULL */
};

/* Fails with -EINVAL, and an error that says what `name` takes. */
int value_parse(const struct value_form *form, const char *name, const char *text, void *value,
                struct smaf_error *error);

/* Whether this is a bare number below a second, which was more likely meant as seconds. */
bool value_timeout_lacks_unit(const char *text, struct smaf_error *warning);

/* The index of a name in a list that ends with NULL, or -1. */
int value_find_choice(const char *const *choices, const char *text);

/* Compares names, taking - and _ as the same. */
int value_compare_names(const char *a, const char *b);
