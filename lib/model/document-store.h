/* What a document owns, shared by the files that build it and answer for it. */
#pragma once

#include <stdatomic.h>

#include "model/document.h"

struct block;

/* Events as they are added, until document_finish makes one list of them. */
struct event_list {
    struct event *items;
    size_t count, capacity;
};

struct document_store {
    atomic_uint other_owners;
    int code; /* of the first failure */
    struct smaf_error error;
    struct smaf_error damage; /* the first, or empty */

    struct block *blocks;
    size_t allocated;
    size_t reserved_ahead; /* bytes that the options' `reserve` has granted and nothing uses yet */

    struct event_list setup, timed;
    size_t event_total; /* with the ends of notes */
    size_t tag_capacity, phrase_capacity;
};

struct tag *document_find_tag(const struct smaf_document *document, const char *name);

/* The bytes that a finished document holds. */
size_t document_memory_size(const struct smaf_document *document);
