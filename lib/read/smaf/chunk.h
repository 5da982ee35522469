/* Walks a list of chunks, and makes the best of wrong sizes. */
#pragma once

#include "base/reader.h"
#include "model/document.h"

#define CHUNK_HEADER_BYTES 8

struct chunk {
    uint8_t name[4]; /* the last byte is often a number */
    size_t offset;   /* of its header */
    struct reader body;
};

struct chunk_list {
    struct reader bytes;
    const char *const *known;       /* the names expected here, ending with NULL */
    struct smaf_document *document; /* gets a warning for each wrong size */
};

/*
 * False at the end of the list. A chunk whose size leads to nothing like another chunk is taken to
 * end at the next known name, or else with the list.
 */
bool chunk_next(struct chunk_list *list, struct chunk *chunk);

/* Compares as many bytes as `name` has, so "MTR" matches every score track. */
bool chunk_is(const struct chunk *chunk, const char *name);

struct chunk_words {
    char text[16];
};

/* A chunk's name for a message, such as "OPDA" or "MTR 5". */
struct chunk_words chunk_name_words(const uint8_t name[4]);
