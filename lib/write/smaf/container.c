#include "write/smaf/container.h"

#include "read/smaf/track.h"
#include "write/encode-text.h"

#define LONGEST_TIME_BASE 0x13
#define CLASS_YAMAHA 0x00
#define TYPE_MA2 0x01
#define TYPE_MA3_16_VOICES 0x32
#define TYPE_MA3_32_VOICES 0x33
#define COPY_RESERVED_BITS 0xF8 /* the others forbid editing, saving and sending */

/* Older handsets know more of these than of Unicode. */
static const uint8_t code_types[] = {CODE_LATIN_1, CODE_SHIFT_JIS};

/* The MA-2 has its tags here. A byte of a Shift-JIS character could pass for a backslash. */
static void write_ma2_contents(struct buffer *out, const struct smaf_document *document)
{
    uint8_t code_type = tags_code_type(document, code_types, 1);
    size_t chunk = buffer_begin_chunk(out, "CNTI");

    BUFFER_BYTES(out, CLASS_YAMAHA, TYPE_MA2, code_type, 0, 0, 'M', '2', ':', 0, ',');
    for (const struct tag *tag = document->tags; tag < document->tags + document->tag_count;
         tag++) {
        struct buffer text = {0};
        text_encode(&text, code_type, tag->text);
        buffer_append(out, tag->name, 2);
        buffer_u8(out, ':');
        for (size_t i = 0; i < text.size; i++) {
            if (text.data[i] == ',' || text.data[i] == '\\')
                buffer_u8(out, '\\');
            buffer_u8(out, text.data[i]);
        }
        buffer_u8(out, ',');
        out->failed |= text.failed;
        buffer_free(&text);
    }
    buffer_end_chunk(out, chunk);
}

static void write_ma3_contents(struct buffer *out, const struct smaf_document *document)
{
    size_t chunk = buffer_begin_chunk(out, "CNTI");

    BUFFER_BYTES(out, CLASS_YAMAHA,
                 document->fm_voices == 32 ? TYPE_MA3_32_VOICES : TYPE_MA3_16_VOICES, CODE_LATIN_1,
                 COPY_RESERVED_BITS | document->copy_status, document->copy_count);
    buffer_end_chunk(out, chunk);
}

static void write_text_tags(struct buffer *out, const struct smaf_document *document)
{
    uint8_t code_type = tags_code_type(document, code_types, ARRAY_SIZE(code_types));
    size_t chunk = buffer_begin_chunk(out, (const char[]){'D', 'c', 'h', (char)code_type});

    for (size_t i = 0; i < document->tag_count; i++) {
        struct buffer text = {0};
        text_encode(&text, code_type, document->tags[i].text);
        text.size = MIN(text.size, UINT16_MAX);
        buffer_append(out, document->tags[i].name, 2);
        buffer_u16(out, (unsigned)text.size);
        buffer_take(out, &text);
    }
    buffer_end_chunk(out, chunk);
}

static void write_optional_data(struct buffer *out, const struct smaf_document *document,
                                uint16_t guide_channels)
{
    size_t chunk = buffer_begin_chunk(out, "OPDA");

    if (document->tag_count > 0)
        write_text_tags(out, document);
    size_t binary = buffer_begin_chunk(out, "Dch\xFF");
    /* The copy status that the file is to have once it is edited. */
    BUFFER_BYTES(out, 'E', 'S', 0, 1, COPY_RESERVED_BITS | document->copy_status);
    if (guide_channels) {
        BUFFER_BYTES(out, 'M', 'D', 0, 2);
        buffer_u16(out, guide_channels);
    }
    buffer_end_chunk(out, binary);
    buffer_end_chunk(out, chunk);
}

void smaf_write(struct buffer *out, const struct smaf_document *document,
                const struct smaf_extras *extras)
{
    size_t file = buffer_begin_chunk(out, "MMMD");

    if (document->chip == CHIP_MA2) {
        write_ma2_contents(out, document);
        audio_track_write(out, document);
    } else {
        write_ma3_contents(out, document);
        write_optional_data(out, document, extras->guide_channels);
        score_write(out, document, extras->compress);
        if (extras->graphics)
            buffer_append(out, extras->graphics->data, extras->graphics->size);
        master_write(out, document);
    }
    buffer_end_file(out, file);
}

void seek_entry_write(struct buffer *out, const char *tag, const uint32_t *offsets, size_t count)
{
    buffer_append(out, tag, 2);
    buffer_u8(out, ':');
    for (size_t i = 0; i < count; i++)
        buffer_u32(out, offsets[i]);
    buffer_u8(out, ',');
}

uint8_t time_base_code(uint32_t tick_ms)
{
    uint8_t code = 0;

    while (code < LONGEST_TIME_BASE && time_base_ms(code) != tick_ms)
        code++;
    return code;
}
