/* Reads the daemon's messages through <smaf/client.h>. */
#pragma once

#include <smaf/client.h>

bool reply_is(const struct smaf_message *message, const char *kind);

/* Whether the message has a field of this name and value. */
bool reply_has(const struct smaf_message *message, const char *name, const char *value);

/* A field as a number, or 0 if there is none. */
long reply_number(const struct smaf_message *message, const char *name);
