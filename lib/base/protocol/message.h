/* Takes a line of the protocol apart. Requests and replies have the same form. */
#pragma once

#include <stdbool.h>

#include <smaf/client.h>

#define MESSAGE_FIELDS 96

struct message_field {
    const char *name; /* in lower case; NULL for a value that was given without one */
    const char *value;
    bool quoted; /* so it is text, whatever it looks like */
};

struct smaf_message {
    const char *kind; /* in lower case; empty for a blank line */
    size_t count;
    struct message_field fields[MESSAGE_FIELDS];
};

/*
 * Parses `size` bytes, which are followed by a terminator, in place: the message points into them.
 * Fails with -EBADMSG.
 */
int message_parse(struct smaf_message *message, char *line, size_t size, struct smaf_error *error);

/* The value of a field, or NULL. */
const char *message_get(const struct smaf_message *message, const char *name);

/* A field as a number, or 0 if there is none. */
long message_number(const struct smaf_message *message, const char *name);

/* Whether the message has a field of this name and value. */
bool message_has(const struct smaf_message *message, const char *name, const char *value);

/* Whether this can be a verb or a field's name. */
bool message_is_word(const char *text);
