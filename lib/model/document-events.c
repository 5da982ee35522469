/* Collects a document's events, gives each note its end, and puts them in playing order. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/buffer.h"
#include "base/limits.h"
#include "model/document-store.h"

static int append(struct smaf_document *document, struct event_list *list,
                  const struct event *event)
{
    struct document_store *store = document->store;
    if (store->code)
        return store->code;
    if (++store->event_total > LIMIT_EVENTS)
        return document_too_many(document, LIMIT_EVENTS, "events");
    struct event *items = document_grow_array(document, list->items, &list->capacity,
                                              list->count + 1, sizeof(*items));
    if (!items)
        return store->code;
    list->items = items;
    items[list->count++] = *event;
    return 0;
}

static int check_time(struct smaf_document *document, uint32_t time_ms)
{
    return time_ms <= LIMIT_LENGTH_MS ? 0 : document_too_long(document);
}

static int refuse_density(struct smaf_document *document, uint32_t time_ms)
{
    return document_fail(document, -EFBIG,
                         "at %u ms it is past the limit of %d events at one instant", time_ms,
                         LIMIT_EVENTS_AT_ONCE);
}

int document_add_event(struct smaf_document *document, const struct event *event)
{
    struct event_list *list = &document->store->timed;
    check_time(document, event->time_ms);
    if (!event_starts_note(event))
        return append(document, list, event);

    struct event start = *event;
    start.gate_ms = MIN(start.gate_ms, LIMIT_LENGTH_MS);
    struct event end = start;
    end.type = start.type == EVENT_NOTE_ON ? EVENT_NOTE_OFF : EVENT_STREAM_OFF;
    end.time_ms += start.gate_ms;
    append(document, list, &start);
    return append(document, list, &end);
}

int document_add_setup(struct smaf_document *document, const struct event *event)
{
    if (document->store->setup.count == LIMIT_EVENTS_AT_ONCE)
        return refuse_density(document, 0);
    struct event timeless = *event;
    timeless.time_ms = 0;
    return append(document, &document->store->setup, &timeless);
}

const struct event *document_setup(const struct smaf_document *document, size_t *count)
{
    *count = document->store->setup.count;
    return document->store->setup.items;
}

/* The end of a note comes first at its instant, unless the note starts there too. */
static uint32_t rank_of(const struct event *event)
{
    return event->time_ms << 1 | !(event_ends_note(event) && event->gate_ms > 0);
}

/*
 * A radix sort, because the order must be stable and qsort's is not. Its four passes leave the
 * result in `events`.
 */
static void sort_events(struct event *events, struct event *scratch, size_t count)
{
    for (unsigned shift = 0; shift < 32; shift += 8) {
        size_t next[257] = {0};
        for (size_t i = 0; i < count; i++)
            next[(rank_of(&events[i]) >> shift & 0xFF) + 1]++;
        for (size_t digit = 1; digit < 256; digit++)
            next[digit] += next[digit - 1];
        for (size_t i = 0; i < count; i++)
            scratch[next[rank_of(&events[i]) >> shift & 0xFF]++] = events[i];
        struct event *sorted = scratch;
        scratch = events;
        events = sorted;
    }
}

/* The audio thread's work in a period is bounded by this. */
static int check_density(struct smaf_document *document)
{
    const struct event *events = document->events;
    for (size_t i = LIMIT_EVENTS_AT_ONCE; i < document->event_count; i++)
        if (events[i].time_ms == events[i - LIMIT_EVENTS_AT_ONCE].time_ms)
            return refuse_density(document, events[i].time_ms);
    return 0;
}

static void move_list(struct event *to, struct event_list *list)
{
    if (list->count)
        memcpy(to, list->items, list->count * sizeof(*to));
    free(list->items);
    *list = (struct event_list){0};
}

static bool has_notes(const struct event_list *list)
{
    for (size_t i = 0; i < list->count; i++) {
        if (event_starts_note(&list->items[i]) || list->items[i].type == EVENT_REGISTER)
            return true;
    }
    return false;
}

int document_finish(struct smaf_document *document)
{
    struct document_store *store = document->store;
    check_time(document, document->stop_ms);
    if (store->damage.message[0] && !has_notes(&store->timed) && !document->graphics)
        document_fail(document, -EBADMSG, "%s", store->damage.message);
    if (document_reserve(document, (store->event_total + 1) * sizeof(struct event)) < 0)
        return store->code;
    document->start_ms = MIN(document->start_ms, document->stop_ms);

    document->events = reallocarray(NULL, store->event_total + 1, sizeof(*document->events));
    if (!document->events)
        return document_out_of_memory(document);
    document->event_count = store->event_total;
    document->setup_count = store->setup.count;
    struct event *timed = document->events + document->setup_count;
    sort_events(store->timed.items, timed, store->timed.count);
    move_list(timed, &store->timed);
    move_list(document->events, &store->setup);
    return check_density(document);
}
