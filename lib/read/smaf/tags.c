#include "read/smaf/tags.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/buffer.h"
#include "base/limits.h"
#include "base/text.h"
#include "read/decoder.h"

struct tag_reader {
    struct smaf_document *document;
    struct playing_hints *hints;
    uint8_t code_type;
    unsigned count;
    struct text_decoder decoder;
};

static void start_text(struct tag_reader *tags, uint8_t code_type, struct reader all_text)
{
    tags->code_type = code_type;
    tags->decoder = text_decoder_of(tags->document->options.encoding, code_type, all_text);
}

static void add_text(struct tag_reader *tags, const char *name, const uint8_t *bytes, size_t size)
{
    struct charset guessed;
    char *text = text_decode(&tags->decoder, reader_of(bytes, size), &guessed);
    if (!text) {
        document_out_of_memory(tags->document);
        return;
    }
    if (guessed.name[0] && tags->code_type != CODE_BINARY)
        document_warn_of(tags->document, WARNING_HARMLESS,
                         "tag %.2s is read as %s, not the encoding that it declares", name,
                         guessed.name);
    if (*text)
        document_add_tag(tags->document, name, text);
    free(text);
}

/* A vCard is text, though it is stored among the binary tags. */
static bool is_text(const struct tag_reader *tags, const char *name, const uint8_t *bytes,
                    size_t size)
{
    if (memcmp(name, "M2", 2) == 0) /* a number that the chips do not use */
        return false;
    return tags->code_type != CODE_BINARY || memcmp(name, "VC", 2) == 0 ||
           ascii_is_printable((const char *)bytes, size);
}

static void add(struct tag_reader *tags, const char *name, const uint8_t *bytes, size_t size)
{
    if (++tags->count > LIMIT_TAGS)
        document_too_many(tags->document, LIMIT_TAGS, "tags");
    if (size == 0 || !ascii_is_word(name, 2) || document_error(tags->document, NULL))
        return;
    if (memcmp(name, "L2", 2) == 0) {
        tags->hints->has_led = true;
        tags->hints->led = bytes[0];
    } else if (is_text(tags, name, bytes, size)) {
        add_text(tags, name, bytes, size);
    }
}

static bool starts_with_name(struct reader option)
{
    const uint8_t *name = reader_bytes(&option, 3);
    return name && ascii_is_word((const char *)name, 2) && name[2] == ':';
}

/* Writers forget to escape commas, so one ends the value only before another tag or the end. */
static void read_option_value(struct reader *option, const bool leads[], struct buffer *value)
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
        if (leads[byte] && reader_peek(option) >= '@') {
            uint8_t second = reader_u8(option);
            buffer_u8(value, second);
            if (second == '\\')
                reader_match(option, "\\", 1);
        }
    }
}

static void read_option(struct tag_reader *tags, struct reader option)
{
    struct buffer value = {0};
    bool leads[UINT8_MAX + 1] = {false};

    start_text(tags, tags->document->code_type, option);
    if (memchr(option.at, '\\', reader_left(&option)))
        charset_find_leads(&tags->decoder.likely, leads);
    while (starts_with_name(option) && !document_error(tags->document, NULL)) {
        const char *name = (const char *)reader_bytes(&option, 3);
        value.size = 0;
        read_option_value(&option, leads, &value);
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
    read_option(&(struct tag_reader){.document = document, .hints = hints}, body);
}

/* The values of a data chunk, a line each. */
static void gather_values(struct reader body, struct buffer *values)
{
    while (reader_left(&body) && values->size < UINT16_MAX) {
        reader_u16(&body);
        struct reader value = reader_take(&body, reader_u16(&body));
        buffer_append(values, value.at, strnlen((const char *)value.at, reader_left(&value)));
        buffer_u8(values, '\n');
    }
}

static void read_data_chunk(struct tag_reader *tags, const struct chunk *chunk)
{
    struct buffer values = {0};
    uint8_t code_type = chunk->name[3];

    if (code_type != CODE_BINARY)
        gather_values(chunk->body, &values);
    if (values.failed)
        document_out_of_memory(tags->document);
    start_text(tags, code_type, reader_of(values.data, values.size));
    buffer_free(&values);
    for (struct reader body = chunk->body; reader_left(&body);) {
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
    struct tag_reader tags = {.document = document, .hints = hints};
    /* FFmpeg fills this chunk with text in the form of the contents info's. */
    if (starts_with_name(chunk->body)) {
        struct reader body = chunk->body;
        hints->is_from_ffmpeg = reader_match(&body, "VN:Lavf", strlen("VN:Lavf"));
        read_option(&tags, chunk->body);
        return;
    }
    struct chunk_list list = {chunk->body, known, document};
    for (struct chunk part; !document_error(document, NULL) && chunk_next(&list, &part);) {
        if (chunk_is(&part, "Dch"))
            read_data_chunk(&tags, &part);
        else if (chunk_is(&part, "Pro\x05"))
            read_ticks(part.body, hints);
    }
}
