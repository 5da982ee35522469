/* A graphics track's text as code points, and the glyphs that the file brings for it. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/limits.h"
#include "base/text.h"
#include "read/decoder.h"
#include "read/graphics/reader.h"
#include "read/smaf/chunk.h"
#include "read/smaf/handy.h"

/* Rows 14 and 15 of JIS X 0208. */
#define SHIFT_JIS_GLYPH_FIRST 0x879f
#define SHIFT_JIS_GLYPH_LAST 0x889e

#define REPEATS_BYTES 1024 /* how much of the text is searched for repeats */

static void append_code(struct buffer *codes, uint32_t code)
{
    buffer_append(codes, &code, sizeof(code));
}

static void append_converted(struct buffer *codes, const struct charset *charset,
                             const uint8_t *bytes, size_t size)
{
    if (size == 0)
        return;
    char *utf8 = charset_decode(charset, reader_of(bytes, size));
    if (!utf8) {
        codes->failed = true;
        return;
    }
    for (const char *at = utf8, *end = strchr(utf8, '\0'); at < end;)
        append_code(codes, utf8_next(&at, end));
    free(utf8);
}

static bool leads_shift_jis_pair(uint8_t byte)
{
    return (byte >= 0x81 && byte <= 0x9F) || (byte >= 0xE0 && byte <= 0xFC);
}

/* The user-defined codes have no place in Unicode, so the text is converted between them. */
static void append_shift_jis(struct buffer *codes, const struct charset *charset,
                             const uint8_t *bytes, size_t size)
{
    size = strnlen((const char *)bytes, size);
    size_t start = 0;
    for (size_t i = 0; i + 1 < size; i += leads_shift_jis_pair(bytes[i]) ? 2 : 1) {
        uint32_t pair = (uint32_t)bytes[i] << 8 | bytes[i + 1];
        if (pair < SHIFT_JIS_GLYPH_FIRST || pair > SHIFT_JIS_GLYPH_LAST)
            continue;
        append_converted(codes, charset, bytes + start, i - start);
        append_code(codes, GRAPHICS_SHIFT_JIS_GLYPHS + pair);
        start = i + 2;
    }
    append_converted(codes, charset, bytes + start, size - start);
}

/* The caller frees the result. */
static struct buffer decode(struct smaf_document *document, const struct charset *charset,
                            struct reader data)
{
    struct buffer codes = {0};
    if (charset_is(charset, "CP932"))
        append_shift_jis(&codes, charset, data.at, reader_left(&data));
    else
        append_converted(&codes, charset, data.at, reader_left(&data));
    if (codes.failed)
        document_out_of_memory(document);
    return codes;
}

bool graphics_note_text(struct graphics_reader *state, struct reader data,
                        struct graphics_object *object)
{
    if (reader_left(&data) > LIMIT_GRAPHICS_TEXT_BYTES - state->text_bytes) {
        document_warn(state->document, "graphics text past the limit of %zu KiB is skipped",
                      LIMIT_GRAPHICS_TEXT_BYTES / KIB);
        return false;
    }
    state->text_bytes += reader_left(&data);
    object->text_length = state->texts.size / sizeof(data); /* its index, until it is decoded */
    return document_append(state->document, &state->texts, &data, sizeof(data)) == 0;
}

/* A track's own glyphs have their codes in the declared encoding, which is then no accident. */
static struct charset choose_charset(struct graphics_reader *state)
{
    const struct reader *texts = (const struct reader *)state->texts.data;
    const char *forced = state->document->options.encoding;
    struct buffer all = {0};

    for (size_t i = 0; !state->glyphs.size && i < state->texts.size / sizeof(*texts); i++) {
        /* One sign that is shown many times, as snow or stars, is no more evidence than once. */
        if (all.size &&
            memmem(all.data, MIN(all.size, REPEATS_BYTES), texts[i].at, reader_left(&texts[i])))
            continue;
        document_append(state->document, &all, texts[i].at, reader_left(&texts[i]));
        document_append(state->document, &all, "\n", 1);
    }
    struct text_decoder decoder =
        text_decoder_of(forced, state->track->code_type, reader_of(all.data, all.size));
    buffer_free(&all);
    if (!decoder.likely.name[0])
        document_out_of_memory(state->document);
    else if (!forced && !charset_is(&decoder.likely, decoder.declared.name))
        document_warn_of(state->document, WARNING_HARMLESS,
                         "the graphics' text is read as %s, not the encoding that it declares",
                         charset_usual_name(&decoder.likely));
    return decoder.likely;
}

static bool decode_object(struct graphics_reader *state, const struct charset *charset,
                          struct graphics_object *object)
{
    const struct reader *texts = (const struct reader *)state->texts.data;
    struct buffer codes = decode(state->document, charset, texts[object->text_length]);
    uint32_t *text = codes.size > 0 ? document_allocate(state->document, codes.size) : NULL;
    if (text) {
        object->text = memcpy(text, codes.data, codes.size);
        object->text_length = codes.size / sizeof(*text);
    }
    buffer_free(&codes);
    return text != NULL;
}

void graphics_decode_texts(struct graphics_reader *state)
{
    struct graphics_object *objects = (struct graphics_object *)state->objects.data;
    struct charset charset = choose_charset(state);
    size_t kept = 0;

    for (size_t i = 0; i < state->objects.size / sizeof(*objects); i++)
        if (!graphics_shows_text(&objects[i]) || decode_object(state, &charset, &objects[i]))
            objects[kept++] = objects[i];
    state->objects.size = kept * sizeof(*objects);
    buffer_free(&state->texts);
    /* The renderer chooses its fonts by the language. */
    state->track->code_type = charset_code_type(&charset, state->track->code_type);
}

/* 0 unless the bytes are one valid character. */
static uint32_t decode_one(struct smaf_document *document, uint8_t code_type, struct reader data)
{
    struct charset charset = charset_of_code_type(code_type);
    struct buffer codes = decode(document, &charset, data);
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
