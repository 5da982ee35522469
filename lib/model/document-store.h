/* What a document owns, shared by the two halves of its builder: document.c and events.c. */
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

    struct event_list setup, timed;
    size_t event_total; /* with the ends of notes */
    size_t tag_capacity, phrase_capacity;
};
