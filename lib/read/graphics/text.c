/* A graphics track's text as code points, and the glyphs that the file brings for it. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/limits.h"
#include "base/text.h"
#include "read/charset.h"
#include "read/graphics/reader.h"
#include "read/smaf/chunk.h"
#include "read/smaf/handy.h"

/* Rows 14 and 15 of JIS X 0208. */
#define SHIFT_JIS_GLYPH_FIRST 0x879f
#define SHIFT_JIS_GLYPH_LAST 0x889e

static void append_code(struct buffer *codes, uint32_t code)
{
    buffer_append(codes, &code, sizeof(code));
}

static void append_converted(struct buffer *codes, uint8_t code_type, const uint8_t *bytes,
                             size_t size)
{
    if (size == 0)
        return;
    char *utf8 = charset_to_utf8(code_type, bytes, size);
    if (!utf8) {
        codes->failed = true;
        return;
    }
    for (const char *at = utf8, *end = strchr(utf8, '\0'); at < end;)
        append_code(codes, utf8_next(&at, end));
    free(utf8);
}

/* The user-defined codes have no place in Unicode, so the text is converted between them. */
static void append_shift_jis(struct buffer *codes, const uint8_t *bytes, size_t size)
{
    size = strnlen((const char *)bytes, size);
    size_t start = 0;
    for (size_t i = 0; i + 1 < size; i += charset_leads_pair(CODE_SHIFT_JIS, bytes[i]) ? 2 : 1) {
        uint32_t pair = (uint32_t)bytes[i] << 8 | bytes[i + 1];
        if (pair < SHIFT_JIS_GLYPH_FIRST || pair > SHIFT_JIS_GLYPH_LAST)
            continue;
        append_converted(codes, CODE_SHIFT_JIS, bytes + start, i - start);
        append_code(codes, GRAPHICS_SHIFT_JIS_GLYPHS + pair);
        start = i + 2;
    }
    append_converted(codes, CODE_SHIFT_JIS, bytes + start, size - start);
}

/* The caller frees the result. */
static struct buffer decode(struct smaf_document *document, uint8_t code_type, struct reader data)
{
    struct buffer codes = {0};
    if (code_type == CODE_SHIFT_JIS)
        append_shift_jis(&codes, data.at, reader_left(&data));
    else
        append_converted(&codes, code_type, data.at, reader_left(&data));
    if (codes.failed)
        document_out_of_memory(document);
    return codes;
}

bool graphics_read_text(struct graphics_reader *state, struct reader data,
                        struct graphics_object *object)
{
    if (reader_left(&data) > LIMIT_GRAPHICS_TEXT_BYTES - state->text_bytes) {
        document_warn(state->document, "graphics text past the limit of %zu KiB is skipped",
                      LIMIT_GRAPHICS_TEXT_BYTES / KIB);
        return false;
    }
    state->text_bytes += reader_left(&data);

    struct buffer codes = decode(state->document, state->track->code_type, data);
    uint32_t *text = codes.size > 0 ? document_allocate(state->document, codes.size) : NULL;
    if (text) {
        object->text = memcpy(text, codes.data, codes.size);
        object->text_length = codes.size / sizeof(*text);
    }
    buffer_free(&codes);
    return text != NULL;
}

/* 0 unless the bytes are one valid character. */
static uint32_t decode_one(struct smaf_document *document, uint8_t code_type, struct reader data)
{
    struct buffer codes = decode(document, code_type, data);
    uint32_t code = 0;
    if (codes.size == sizeof(code))
        memcpy(&code, codes.data, sizeof(code));
    buffer_free(&codes);
    return code == UNICODE_REPLACEMENT ? 0 : code;
}

/* The specification does not say whether a Unicode code is in the track's form or in UTF-16. */
static uint32_t decode_glyph_code(struct graphics_reader *state, struct reader code, bool unicode)
{
    uint8_t code_type = state->track->code_type;
    uint32_t decoded = 0;
    if (!unicode || code_type >= CODE_UCS_2)
        decoded = decode_one(state->document, code_type, code);
    if (decoded == 0 && (unicode || code_type >= CODE_UCS_2))
        decoded = decode_one(state->document, CODE_UTF_16, code);
    return decoded;
}

static void read_font(struct graphics_reader *state, struct chunk *font, bool unicode)
{
    struct reader *body = &font->body;
    for (uint32_t count = handy_read_ticks(body); count > 0; count--) {
        size_t offset = reader_offset(body);
        struct reader code = reader_take(body, unicode ? handy_read_ticks(body) : 2);
        struct reader bitmap = reader_take(body, handy_read_ticks(body));
        if (body->failed) {
            document_warn(state->document, "a font is cut short at byte %zu", offset);
            return;
        }
        if (state->glyphs.size == LIMIT_GRAPHICS_GLYPHS * sizeof(struct graphics_glyph)) {
            document_warn(state->document, "the file's glyphs past the limit of %d are skipped",
                          LIMIT_GRAPHICS_GLYPHS);
            return;
        }
        struct graphics_glyph glyph = {
            .font_type = font->name[2],
            .font_size = font->name[3],
            .code = decode_glyph_code(state, code, unicode),
            .bitmap = graphics_keep_picture(state, bitmap),
        };
        document_append(state->document, &state->glyphs, &glyph, sizeof(glyph));
    }
}

void graphics_read_fonts(struct graphics_reader *state, struct reader data)
{
    static const char *const known[] = {"Ge", "Gu", NULL};
    struct chunk_list list = {data, known, state->document};
    for (struct chunk chunk; chunk_next(&list, &chunk);) {
        if (chunk_is(&chunk, "Ge") || chunk_is(&chunk, "Gu"))
            read_font(state, &chunk, chunk_is(&chunk, "Gu"));
    }
}
