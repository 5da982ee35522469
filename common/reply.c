#include "common/reply.h"

#include <stdlib.h>
#include <string.h>

bool reply_is(const struct smaf_message *message, const char *kind)
{
    return strcmp(smaf_message_kind(message), kind) == 0;
}

bool reply_has(const struct smaf_message *message, const char *name, const char *value)
{
    const char *found = smaf_message_get(message, name);
    return found && strcmp(found, value) == 0;
}

long reply_number(const struct smaf_message *message, const char *name)
{
    const char *value = smaf_message_get(message, name);
    return value ? strtol(value, NULL, 10) : 0;
}
