/*
 * Reads big-endian numbers from a range of bytes. A read past the end gives zeros and marks the
 * reader as failed for good, so a parser reads straight through and looks at `failed` once.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct reader {
    const uint8_t *at, *end;
    const uint8_t *origin; /* what offsets count from: the head of the file */
    bool failed;           /* `at` stays where the first failed read began */
};

static inline struct reader reader_of(const void *data, size_t size)
{
    const uint8_t *bytes = size ? data : (const void *)"";
    return (struct reader){.at = bytes, .end = bytes + size, .origin = bytes};
}

static inline size_t reader_left(const struct reader *reader)
{
    return (size_t)(reader->end - reader->at);
}

static inline size_t reader_offset(const struct reader *reader)
{
    return (size_t)(reader->at - reader->origin);
}

/* For data that is present but makes no sense. Nothing is left to read afterwards. */
static inline void reader_fail(struct reader *reader)
{
    reader->failed = true;
    reader->end = reader->at;
}

/* The next `size` bytes, or NULL if there are fewer. */
static inline const uint8_t *reader_bytes(struct reader *reader, size_t size)
{
    if (size > reader_left(reader)) {
        reader_fail(reader);
        return NULL;
    }
    reader->at += size;
    return reader->at - size;
}

static inline uint8_t reader_u8(struct reader *reader)
{
    const uint8_t *bytes = reader_bytes(reader, 1);
    return bytes ? bytes[0] : 0;
}

/* The next byte, which stays unread, or -1 at the end. */
static inline int reader_peek(const struct reader *reader)
{
    return reader->at != reader->end ? *reader->at : -1;
}

uint16_t reader_u16(struct reader *reader);
uint32_t reader_u32(struct reader *reader);

/* MIDI's variable-length number. More than four bytes is a failure. */
uint32_t reader_varint(struct reader *reader);

/* A reader of the next `size` bytes, with the same origin. If there are fewer, both fail. */
struct reader reader_take(struct reader *reader, size_t size);

/* Reads past these bytes if they come next, and says whether they did. It never fails. */
bool reader_match(struct reader *reader, const void *bytes, size_t size);
