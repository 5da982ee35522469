/* Named facts about the daemon. Each part adds its own, and a front end shows them. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define STATUS_FIELDS 64

enum status_type {
    STATUS_WORD, /* chosen by the program, with no space or quote in it */
    STATUS_TEXT,
    STATUS_NUMBER,
};

struct status_field {
    const char *name;
    enum status_type type;
    const char *text;
    int64_t number;
};

/* It starts zeroed. Names and texts are not copied, so use it before the event loop runs again. */
struct status {
    size_t count;
    struct status_field fields[STATUS_FIELDS];
};

void status_word(struct status *status, const char *name, const char *word);
void status_number(struct status *status, const char *name, int64_t number);
void status_flag(struct status *status, const char *name, bool value);

/* NULL adds no field. */
void status_text(struct status *status, const char *name, const char *text);
