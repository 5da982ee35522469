#include "read/smaf/tags.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/buffer.h"
#include "base/limits.h"
#include "base/text.h"
#include "read/charset.h"

struct tags {
    struct smaf_document *document;
    struct playing_hints *hints;
    uint8_t code_type;
    unsigned count;
};

static void add_text(struct tags *tags, const char *name, const uint8_t *bytes, size_t size)
{
    const char *guessed;
    char *text = charset_guess_to_utf8(tags->code_type, bytes, size, &guessed);
    if (!text) {
        document_out_of_memory(tags->document);
        return;
    }
    if (guessed)
        document_warn_of(tags->document, WARNING_HARMLESS,
                         "tag %.2s is read as %s, not the encoding that it declares", name,
                         guessed);
    if (*text)
        document_add_tag(tags->document, name, text);
    free(text);
}

static void add(struct tags *tags, const char *name, const uint8_t *bytes, size_t size)
{
    if (++tags->count > LIMIT_TAGS)
        document_too_many(tags->document, LIMIT_TAGS, "tags");
    if (size == 0 || !ascii_is_word(name, 2) || document_error(tags->document, NULL))
        return;
    if (memcmp(name, "L2", 2) == 0) {
        tags->hints->has_led = true;
        tags->hints->led = bytes[0];
    } else if (memcmp(name, "M2", 2) != 0 && /* a number that the chips do not use */
               (tags->code_type != CODE_BINARY || ascii_is_printable((const char *)bytes, size))) {
        add_text(tags, name, bytes, size);
    }
}

static bool starts_with_name(struct reader option)
{
    const uint8_t *name = reader_bytes(&option, 3);
    return name && ascii_is_word((const char *)name, 2) && name[2] == ':';
}

/* Writers forget to escape commas, so one ends the value only before another tag or the end. */
static void read_option_value(struct reader *option, uint8_t code_type, struct buffer *value)
{
    while (reader_left(option)) {
        uint8_t byte = reader_u8(option);
        if (byte == ',' && (reader_peek(option) <= 0 || starts_with_name(*option)))
            return;
        if (byte == '\\') {
            if (reader_peek(option) == ',' || reader_peek(option) == '\\')
                buffer_u8(value, reader_u8(option));
            continue;
        }
        buffer_u8(value, byte);
        /* A character's second byte may be a backslash, which only some writers double. */
        if (charset_leads_pair(code_type, byte) && reader_peek(option) >= '@') {
            uint8_t second = reader_u8(option);
            buffer_u8(value, second);
            if (second == '\\')
                reader_match(option, "\\", 1);
        }
    }
}

static void read_option(struct tags *tags, struct reader option)
{
    struct buffer value = {0};
    while (starts_with_name(option) && !document_error(tags->document, NULL)) {
        const char *name = (const char *)reader_bytes(&option, 3);
        value.size = 0;
        read_option_value(&option, tags->code_type, &value);
        if (value.failed)
            document_out_of_memory(tags->document);
        add(tags, name, value.data, MIN(value.size, UINT16_MAX));
    }
    buffer_free(&value);
}

void tags_read_contents_info(struct smaf_document *document, const struct chunk *chunk,
                             struct playing_hints *hints)
{
    struct reader body = chunk->body;
    document->content_class = reader_u8(&body);
    document->content_type = reader_u8(&body);
    document->code_type = reader_u8(&body);
    document->copy_status = reader_u8(&body);
    document->copy_count = reader_u8(&body);
    if (body.failed)
        document_warn_damage(document, "the contents info at byte %zu is cut short", chunk->offset);
    read_option(&(struct tags){document, hints, document->code_type, 0}, body);
}

static void read_data_chunk(struct tags *tags, struct reader body)
{
    while (reader_left(&body)) {
        size_t offset = reader_offset(&body);
        const char *name = (const char *)reader_bytes(&body, 2);
        size_t size = reader_u16(&body);
        const uint8_t *bytes = reader_bytes(&body, size);
        if (body.failed)
            document_warn(tags->document, "the tag at byte %zu is cut short", offset);
        else
            add(tags, name, bytes, size);
    }
}

static void read_ticks(struct reader body, struct playing_hints *hints)
{
    reader_u32(&body); /* flags */
    hints->start_tick = reader_u32(&body);
    hints->stop_tick = reader_u32(&body);
    hints->has_ticks = !body.failed;
}

void tags_read_optional_data(struct smaf_document *document, const struct chunk *chunk,
                             struct playing_hints *hints)
{
    static const char *const known[] = {"Dch", "Pro", NULL};
    struct tags tags = {document, hints, document->code_type, 0};
    /* FFmpeg fills this chunk with text in the form of the contents info's. */
    if (starts_with_name(chunk->body)) {
        struct reader body = chunk->body;
        hints->is_from_ffmpeg = reader_match(&body, "VN:Lavf", strlen("VN:Lavf"));
        read_option(&tags, chunk->body);
        return;
    }
    struct chunk_list list = {chunk->body, known, document};
    for (struct chunk part; chunk_next(&list, &part);) {
        tags.code_type = part.name[3];
        if (chunk_is(&part, "Dch"))
            read_data_chunk(&tags, part.body);
        else if (chunk_is(&part, "Pro\x05"))
            read_ticks(part.body, hints);
    }
}
