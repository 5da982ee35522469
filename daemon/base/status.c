#include "daemon/base/status.h"

static void add(struct status *status, struct status_field field)
{
    if (status->count < STATUS_FIELDS)
        status->fields[status->count++] = field;
}

void status_word(struct status *status, const char *name, const char *word)
{
    add(status, (struct status_field){.name = name, .type = STATUS_WORD, .text = word});
}

void status_number(struct status *status, const char *name, int64_t number)
{
    add(status, (struct status_field){.name = name, .type = STATUS_NUMBER, .number = number});
}

void status_flag(struct status *status, const char *name, bool value)
{
    status_word(status, name, value ? "yes" : "no");
}

void status_text(struct status *status, const char *name, const char *text)
{
    if (text)
        add(status, (struct status_field){.name = name, .type = STATUS_TEXT, .text = text});
}
