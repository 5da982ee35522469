#include "format/chunk.h"

#include <string.h>

#include "base/text.h"

bool chunk_is(const struct chunk *chunk, const char *name)
{
    return memcmp(chunk->name, name, strlen(name)) == 0;
}

static bool has_known_name(const struct chunk_list *list, struct reader header)
{
    for (const char *const *name = list->known; *name; name++)
        if (reader_peek(&header) == **name && reader_match(&header, *name, strlen(*name)))
            return true;
    return false;
}

static bool has_fitting_size(struct reader header)
{
    reader_u32(&header);
    size_t size = reader_u32(&header);
    return !header.failed && size <= reader_left(&header);
}

static bool has_word_for_name(struct reader header)
{
    const uint8_t *name = reader_bytes(&header, 4);
    return name && ascii_is_word((const char *)name, 4);
}

/* Whether a chunk of this size would be followed by another, or by too little to be one. */
static bool ends_well(const struct chunk_list *list, size_t size)
{
    struct reader next = list->bytes;
    if (!reader_bytes(&next, size))
        return false;
    return reader_left(&next) < CHUNK_HEADER_BYTES || has_known_name(list, next) ||
           has_word_for_name(next) || (reader_peek(&next) != 0 && has_fitting_size(next));
}

static size_t distance_to_known_chunk(const struct chunk_list *list)
{
    struct reader next = list->bytes;
    while (reader_left(&next) && !(has_known_name(list, next) && has_fitting_size(next)))
        reader_u8(&next);
    return (size_t)(next.at - list->bytes.at);
}

bool chunk_next(struct chunk_list *list, struct chunk *chunk)
{
    if (reader_left(&list->bytes) < CHUNK_HEADER_BYTES)
        return false;
    chunk->offset = reader_offset(&list->bytes);
    memcpy(chunk->name, reader_bytes(&list->bytes, sizeof(chunk->name)), sizeof(chunk->name));
    size_t size = reader_u32(&list->bytes);
    if (!ends_well(list, size)) {
        size_t found = distance_to_known_chunk(list);
        document_warn_damage(list->document,
                             "the chunk at byte %zu has %zu bytes, not the %zu it states",
                             chunk->offset, found, size);
        size = found;
    }
    chunk->body = reader_take(&list->bytes, size);
    return true;
}
