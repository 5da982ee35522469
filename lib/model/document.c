/* Builds a document: its memory, failures and text. Its events are in document-events.c. */
#include "model/document.h"

#include <errno.h>
#include <stdalign.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/buffer.h"
#include "base/error.h"
#include "base/limits.h"
#include "base/text.h"
#include "model/document-store.h"

#define DEFAULT_TICK_MS 4
#define RESERVE_STEP_BYTES (16 * KIB) /* small needs are asked for together */
#define MS_PER_HOUR (60 * 60 * 1000)

struct block {
    struct block *next;
    alignas(max_align_t) char data[];
};

/* The parts that every document has, in one allocation. */
struct whole {
    struct smaf_document document;
    struct document_store store;
    struct warning warnings[LIMIT_WARNINGS];
    const char *unplayed[LIMIT_WARNINGS];
};

struct smaf_document *document_new(void)
{
    struct whole *whole = calloc(1, sizeof(*whole));
    if (!whole)
        return NULL;
    whole->document = (struct smaf_document){
        .format = SMAF_FORMAT_SMAF,
        .chip = CHIP_MA3,
        .fm_voices = 16,
        .duration_tick_ms = DEFAULT_TICK_MS,
        .gate_tick_ms = DEFAULT_TICK_MS,
        .warnings = whole->warnings,
        .unplayed = whole->unplayed,
        .store = &whole->store,
    };
    return &whole->document;
}

int document_set_options(struct smaf_document *document, const struct smaf_load_options *options)
{
    document->options = *options;
    return document_reserve(document, sizeof(struct whole));
}

struct smaf_document *smaf_document_ref(struct smaf_document *document)
{
    if (document)
        atomic_fetch_add(&document->store->other_owners, 1);
    return document;
}

void smaf_document_free(struct smaf_document *document)
{
    if (!document || atomic_fetch_sub(&document->store->other_owners, 1) > 0)
        return;
    struct document_store *store = document->store;
    for (struct block *block = store->blocks, *next; block; block = next) {
        next = block->next;
        free(block);
    }
    free(store->setup.items);
    free(store->timed.items);
    free(document->events);
    free(document->tags);
    free(document->phrases);
    free(document);
}

int document_fail(struct smaf_document *document, int code, const char *format, ...)
{
    struct document_store *store = document->store;
    if (!store->code) {
        va_list arguments;
        va_start(arguments, format);
        store->code = error_set_list(&store->error, code, format, arguments);
        va_end(arguments);
    }
    return store->code;
}

int document_out_of_memory(struct smaf_document *document)
{
    return document_fail(document, -ENOMEM, "out of memory");
}

int document_too_many(struct smaf_document *document, int limit, const char *things)
{
    return document_fail(document, -EFBIG, "it is past the limit of %d %s", limit, things);
}

int document_too_long(struct smaf_document *document)
{
    return document_fail(document, -EFBIG, "its length is past the limit of %d hours",
                         LIMIT_LENGTH_MS / MS_PER_HOUR);
}

int document_error(const struct smaf_document *document, struct smaf_error *error)
{
    if (error && document->store->code)
        *error = document->store->error;
    return document->store->code;
}

int document_reserve(struct smaf_document *document, size_t size)
{
    const struct smaf_load_options *options = &document->options;
    struct document_store *store = document->store;
    if (store->code || !options->reserve)
        return store->code;
    if (size > store->reserved_ahead) {
        size_t asked = MAX(size - store->reserved_ahead, RESERVE_STEP_BYTES);
        if (!options->reserve(options->context, asked))
            return document_fail(document, -ENOBUFS, "it needs more memory than it is allowed");
        store->reserved_ahead += asked;
    }
    store->reserved_ahead -= size;
    return 0;
}

void *document_grow_array(struct smaf_document *document, void *items, size_t *capacity,
                          size_t count, size_t item_size)
{
    if (items && count <= *capacity)
        return items;
    size_t growth = array_next_capacity(*capacity, count) - *capacity;
    if (document_reserve(document, growth * item_size) < 0)
        return NULL;
    void *grown = array_reserve(items, capacity, count, item_size);
    if (!grown)
        document_out_of_memory(document);
    return grown;
}

int document_append(struct smaf_document *document, struct buffer *buffer, const void *bytes,
                    size_t size)
{
    uint8_t *data =
        document_grow_array(document, buffer->data, &buffer->capacity, buffer->size + size, 1);
    if (data) {
        buffer->data = data;
        buffer_append(buffer, bytes, size);
    }
    return document->store->code;
}

void *document_allocate(struct smaf_document *document, size_t size)
{
    struct document_store *store = document->store;
    if (size > LIMIT_DOCUMENT_BYTES ||
        store->allocated + sizeof(struct block) + size > LIMIT_DOCUMENT_BYTES)
        document_fail(document, -EFBIG, "its waves, voices and text are past the limit of %zu MiB",
                      LIMIT_DOCUMENT_BYTES / MIB);
    if (document_reserve(document, sizeof(struct block) + size) < 0)
        return NULL;
    struct block *block = calloc(1, sizeof(*block) + size);
    if (!block) {
        document_out_of_memory(document);
        return NULL;
    }
    block->next = store->blocks;
    store->blocks = block;
    store->allocated += sizeof(*block) + size;
    return block->data;
}

static char *copy_text(struct smaf_document *document, const char *text)
{
    size_t size = strlen(text);
    const char *end = text + size;
    size_t growth = utf8_is_valid(text, size) ? 1 : UTF8_MAX_BYTES;
    char *copy = document_allocate(document, size * growth + 1);
    for (char *to = copy; copy && text < end;)
        to += utf8_encode(utf8_next(&text, end), to);
    return copy;
}

struct tag *document_find_tag(const struct smaf_document *document, const char *name)
{
    for (size_t i = 0; i < document->tag_count; i++)
        if (strcmp(document->tags[i].name, name) == 0)
            return &document->tags[i];
    return NULL;
}

int document_add_tag(struct smaf_document *document, const char *name, const char *utf8)
{
    struct tag tag = {.name = {name[0], name[1]}, .text = copy_text(document, utf8)};
    if (!tag.text)
        return document->store->code;
    struct tag *earlier = document_find_tag(document, tag.name);
    if (earlier) {
        *earlier = tag;
        return 0;
    }
    if (document->tag_count == LIMIT_TAGS)
        return document_too_many(document, LIMIT_TAGS, "tags");
    struct tag *tags = document_grow_array(document, document->tags, &document->store->tag_capacity,
                                           document->tag_count + 1, sizeof(*tags));
    if (!tags)
        return document->store->code;
    document->tags = tags;
    tags[document->tag_count++] = tag;
    return 0;
}

int document_add_phrase(struct smaf_document *document, const struct phrase *phrase)
{
    if (document->phrase_count == LIMIT_PHRASES)
        return document_too_many(document, LIMIT_PHRASES, "phrases");
    struct phrase *phrases =
        document_grow_array(document, document->phrases, &document->store->phrase_capacity,
                            document->phrase_count + 1, sizeof(*phrases));
    if (!phrases)
        return document->store->code;
    document->phrases = phrases;
    phrases[document->phrase_count++] = *phrase;
    return 0;
}

static void add_warning(struct smaf_document *document, enum warning_kind kind, const char *text)
{
    for (size_t i = 0; i < document->warning_count; i++)
        if (strcmp(document->warnings[i].text, text) == 0)
            return;

    const char *copy = document->warning_count < LIMIT_WARNINGS ? copy_text(document, text) : NULL;
    if (copy)
        document->warnings[document->warning_count++] = (struct warning){kind, copy};
}

void document_warn_of(struct smaf_document *document, enum warning_kind kind, const char *format,
                      ...)
{
    if (document->warning_count == LIMIT_WARNINGS)
        return;

    struct smaf_error warning;
    va_list arguments;
    va_start(arguments, format);
    error_set_list(&warning, 0, format, arguments);
    va_end(arguments);
    add_warning(document, kind, warning.message);
}

void document_warn_damage(struct smaf_document *document, const char *format, ...)
{
    struct smaf_error *first = &document->store->damage, warning;
    if (first->message[0] && document->warning_count == LIMIT_WARNINGS)
        return;

    va_list arguments;
    va_start(arguments, format);
    error_set_list(&warning, 0, format, arguments);
    va_end(arguments);
    if (!first->message[0])
        *first = warning;
    add_warning(document, WARNING_STRUCTURE, warning.message);
}

void document_add_unplayed(struct smaf_document *document, const char *what)
{
    for (size_t i = 0; i < document->unplayed_count; i++)
        if (strcmp(document->unplayed[i], what) == 0)
            return;
    if (document->unplayed_count < LIMIT_WARNINGS)
        document->unplayed[document->unplayed_count++] = what;
}

size_t document_memory_size(const struct smaf_document *document)
{
    const struct document_store *store = document->store;
    return sizeof(struct whole) + store->allocated +
           (document->event_count + 1) * sizeof(struct event) +
           store->tag_capacity * sizeof(struct tag) +
           store->phrase_capacity * sizeof(struct phrase);
}
