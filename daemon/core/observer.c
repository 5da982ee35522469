#include "daemon/core/observer.h"

void observers_add(struct observer **list, struct observer *observer)
{
    while (*list)
        list = &(*list)->next;
    observer->next = NULL;
    *list = observer;
}

void observers_remove(struct observer **list, const struct observer *observer)
{
    while (*list && *list != observer)
        list = &(*list)->next;
    if (*list)
        *list = observer->next;
}
