#include "base/protocol/message.h"

const char *smaf_message_kind(const struct smaf_message *message)
{
    return message->kind;
}

const char *smaf_message_get(const struct smaf_message *message, const char *name)
{
    return message_get(message, name);
}

const char *smaf_message_name(const struct smaf_message *message, size_t index)
{
    if (index >= message->count)
        return NULL;
    return message->fields[index].name ? message->fields[index].name : "";
}

bool smaf_message_is_text(const struct smaf_message *message, size_t index)
{
    return index < message->count && message->fields[index].quoted;
}
