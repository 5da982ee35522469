#include "tests/support/files.h"

#include <stdlib.h>
#include <string.h>

#include "base/buffer.h"
#include "read/smaf/crc.h"
#include "tests/support/unit.h"

/* Holds on to an object, so that it is not reported as a leak. */
static void keep(void *object)
{
    static struct buffer kept;
    buffer_append(&kept, &object, sizeof(object));
}

static struct bytes finish(struct buffer buffer)
{
    assert_false(buffer.failed);
    keep(buffer.data);
    return (struct bytes){buffer.data, buffer.size};
}

struct bytes bytes_join(const struct bytes *parts, size_t count)
{
    struct buffer buffer = {0};
    for (size_t i = 0; i < count; i++)
        buffer_append(&buffer, parts[i].data, parts[i].size);
    return finish(buffer);
}

struct bytes bytes_repeat(struct bytes part, size_t count)
{
    struct buffer buffer = {0};
    while (count--)
        buffer_append(&buffer, part.data, part.size);
    return finish(buffer);
}

struct bytes chunk_of(const char *name, struct bytes body)
{
    struct buffer buffer = {0};
    size_t mark = buffer_begin_chunk(&buffer, name);
    buffer_append(&buffer, body.data, body.size);
    buffer_end_chunk(&buffer, mark);
    return finish(buffer);
}

struct bytes mobile_track(uint8_t number, struct bytes chunks)
{
    char name[] = {'M', 'T', 'R', (char)number};
    return CHUNK(name, BYTES(2, 0, 2, 2), bytes_repeat(BYTES(0), 16), chunks);
}

struct bytes handy_track(uint8_t number, struct bytes chunks)
{
    char name[] = {'M', 'T', 'R', (char)number};
    return CHUNK(name, BYTES(0, 0, 2, 2, 0, 0), chunks);
}

struct bytes container_of(struct bytes chunks)
{
    struct bytes file = CHUNK("MMMD", chunks, BYTES(0, 0));
    file.size -= 2;
    uint16_t crc = crc_of(file.data, file.size);
    return JOIN(file, BYTES((uint8_t)(crc >> 8), (uint8_t)crc));
}

struct bytes smaf_of(struct bytes chunks)
{
    return container_of(JOIN(CHUNK("CNTI", BYTES(0, 0x32, 1, 0, 0)), chunks));
}

const struct smaf_document *load(struct bytes file)
{
    struct smaf_document *document;
    struct smaf_error error;
    if (smaf_document_load(&document, file.data, file.size, &error) < 0)
        fail_msg("refused: %s", error.message);
    keep(document);
    return document;
}

void assert_refused(struct bytes file, int code, const char *words)
{
    struct smaf_document *document;
    struct smaf_error error;
    assert_int_equal(smaf_document_load(&document, file.data, file.size, &error), code);
    assert_null(document);
    if (!strstr(error.message, words))
        fail_msg("'%s' is not in '%s'", words, error.message);
}

void assert_warned(const struct smaf_document *document, const char *words)
{
    for (size_t i = 0; i < document->warning_count; i++)
        if (strstr(document->warnings[i].text, words))
            return;
    fail_msg("no warning has '%s'; the first is '%s'", words,
             document->warning_count ? document->warnings[0].text : "");
}

size_t count_events(const struct smaf_document *document, enum event_type type)
{
    size_t count = 0;
    for (size_t i = 0; i < document->event_count; i++)
        count += document->events[i].type == type;
    return count;
}

const struct event *nth_event(const struct smaf_document *document, enum event_type type, size_t n)
{
    for (size_t i = 0, seen = 0; i < document->event_count; i++)
        if (document->events[i].type == type && seen++ == n)
            return &document->events[i];
    fail_msg("there is no event %zu of type %d", n, type);
    abort();
}
