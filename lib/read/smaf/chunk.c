#include "read/smaf/chunk.h"

#include <stdio.h>
#include <string.h>

#include "base/text.h"
#include "read/smaf/crc.h"

bool chunk_is(const struct chunk *chunk, const char *name)
{
    return memcmp(chunk->name, name, strlen(name)) == 0;
}

struct chunk_words chunk_name_words(const uint8_t name[4])
{
    const char *letters = (const char *)name;
    struct chunk_words words;

    if (ascii_is_word(letters, 4))
        snprintf(words.text, sizeof(words.text), "%.4s", letters);
    else if (ascii_is_word(letters, 3))
        snprintf(words.text, sizeof(words.text), "%.3s %u", letters, name[3]);
    else
        snprintf(words.text, sizeof(words.text), "%02X %02X %02X %02X", name[0], name[1], name[2],
                 name[3]);
    return words;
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

static bool could_follow_a_chunk(struct reader next)
{
    return reader_left(&next) < CHUNK_HEADER_BYTES || has_word_for_name(next) ||
           (reader_peek(&next) != 0 && has_fitting_size(next));
}

/* How far it is to a known chunk, looking no further than `most`. */
static size_t distance_to_known_chunk(const struct chunk_list *list, size_t most)
{
    struct reader next = list->bytes;
    size_t distance = 0;
    for (; distance < most && !(has_known_name(list, next) && has_fitting_size(next)); distance++)
        reader_u8(&next);
    return distance;
}

static size_t true_size(const struct chunk_list *list, bool is_known, size_t stated)
{
    struct reader next = list->bytes;
    if (stated <= reader_left(&next)) {
        reader_bytes(&next, stated);
        size_t left = reader_left(&next);
        if (left == 0 || left == CRC_BYTES || has_known_name(list, next))
            return stated;
        /* An unknown chunk may hold anything, but a known one does not hold its own kin. */
        if (could_follow_a_chunk(next))
            return is_known ? distance_to_known_chunk(list, stated) : stated;
    }
    return distance_to_known_chunk(list, reader_left(&list->bytes));
}

bool chunk_next(struct chunk_list *list, struct chunk *chunk)
{
    if (reader_left(&list->bytes) < CHUNK_HEADER_BYTES)
        return false;
    bool is_known = has_known_name(list, list->bytes);
    chunk->offset = reader_offset(&list->bytes);
    memcpy(chunk->name, reader_bytes(&list->bytes, sizeof(chunk->name)), sizeof(chunk->name));
    size_t stated = reader_u32(&list->bytes), size = true_size(list, is_known, stated);
    if (size != stated)
        document_warn_damage(list->document,
                             "the chunk at byte %zu has %zu bytes, not the %zu that it states",
                             chunk->offset, size, stated);
    chunk->body = reader_take(&list->bytes, size);
    return true;
}
