#include "read/charset.h"

#include <errno.h>
#include <iconv.h>
#include <stdio.h>
#include <string.h>

#include "base/buffer.h"
#include "base/macros.h"
#include "base/text.h"

#define ESCAPE 0x1B
#define SHIFT_OUT 0x0E

/* Handsets used the Windows supersets of the encodings that the specification names. */
static const char *const code_type_names[] = {
    [CODE_SHIFT_JIS] = "CP932", [CODE_LATIN_1] = "CP1252", [CODE_EUC_KR] = "CP949",
    [CODE_HZ] = "HZ",           [CODE_BIG5] = "CP950",     [CODE_KOI8_R] = "KOI8-R",
    [CODE_TCVN] = "TCVN5712-1", [CODE_UCS_2] = "UTF-16",   [CODE_UCS_4] = "UTF-32",
    [CODE_UTF_7] = "UTF-7",     [CODE_UTF_16] = "UTF-16",  [CODE_UTF_32] = "UTF-32",
};

struct charset charset_named(const char *name)
{
    struct charset charset;
    snprintf(charset.name, sizeof(charset.name), "%s", name);
    return charset;
}

struct charset charset_of_code_type(uint8_t code_type)
{
    bool is_listed = code_type < ARRAY_SIZE(code_type_names) && code_type_names[code_type];
    return charset_named(is_listed ? code_type_names[code_type] : "UTF-8");
}

uint8_t charset_code_type(const struct charset *charset, uint8_t otherwise)
{
    for (int code_type = 0; code_type <= CODE_TCVN; code_type++)
        if (charset_is(charset, code_type_names[code_type]))
            return (uint8_t)code_type;
    if (charset_is(charset, "GBK"))
        return CODE_HZ;
    return charset_is(charset, "EUC-JP") ? CODE_SHIFT_JIS : otherwise;
}

bool charset_is(const struct charset *charset, const char *name)
{
    return ascii_is_same(charset->name, name);
}

bool charset_is_wide(const struct charset *charset)
{
    return charset_is(charset, "UTF-16") || charset_is(charset, "UTF-32");
}

static bool open_converter(iconv_t *converter, const char *name)
{
    *converter = iconv_open("UTF-8", name);
    return (intptr_t)*converter != -1;
}

bool charset_is_known(const char *name)
{
    iconv_t converter;

    /* To iconv an empty name is the locale's encoding, and a slash starts options. */
    if (!name[0] || strchr(name, '/') || strlen(name) >= sizeof(struct charset))
        return false;
    if (!open_converter(&converter, name))
        return ascii_is_same(name, "HZ");
    iconv_close(converter);
    return true;
}

static void add_fault(struct buffer *text)
{
    char bytes[UTF8_MAX_BYTES];
    buffer_append(text, bytes, utf8_encode(UNICODE_REPLACEMENT, bytes));
}

/* For UTF-8, and for an encoding that the system lacks: its ASCII still comes through. */
static void copy_valid(struct buffer *text, struct reader bytes)
{
    reader_match(&bytes, "\xEF\xBB\xBF", 3);
    for (const char *at = (const char *)bytes.at, *end = (const char *)bytes.end; at < end;) {
        const char *first = at;
        if (utf8_next(&at, end) == UNICODE_REPLACEMENT && at == first + 1)
            add_fault(text);
        else
            buffer_append(text, first, (size_t)(at - first));
    }
}

/* `unit` is the number of bytes to pass over at a fault. */
static void convert(struct buffer *text, const char *name, size_t unit, struct reader bytes)
{
    iconv_t converter;
    if (!open_converter(&converter, name)) {
        copy_valid(text, bytes);
        return;
    }
    char *from = (char *)bytes.at;
    size_t left = reader_left(&bytes);
    /* The last round has no input, and brings out a character that was held back. */
    for (bool is_last = false; !is_last;) {
        char piece[256], *to = piece;
        size_t room = sizeof(piece);
        is_last = left == 0;
        bool is_fault = iconv(converter, is_last ? NULL : &from, &left, &to, &room) == (size_t)-1 &&
                        errno != E2BIG;
        buffer_append(text, piece, sizeof(piece) - room);
        if (is_fault) {
            add_fault(text);
            from += MIN(left, unit);
            left -= MIN(left, unit);
        }
    }
    iconv_close(converter);
}

/* HZ is GB 2312 in seven bits, between ~{ and ~}. The C library does not know it. */
static void convert_hz(struct buffer *text, struct reader bytes)
{
    struct buffer plain = {0};
    bool is_chinese = false;
    while (reader_left(&bytes)) {
        if (reader_match(&bytes, is_chinese ? "~}" : "~{", 2))
            is_chinese = !is_chinese;
        else if (is_chinese)
            buffer_u16(&plain, reader_u16(&bytes) | 0x8080);
        else if (reader_match(&bytes, "~~", 2))
            buffer_u8(&plain, '~');
        else if (!reader_match(&bytes, "~\n", 2))
            buffer_u8(&plain, reader_u8(&bytes));
    }
    convert(text, "GBK", 1, reader_of(plain.data, plain.size));
    text->failed |= plain.failed;
    buffer_free(&plain);
}

/* Without a byte order mark, wide text is big-endian. */
static void convert_wide(struct buffer *text, const struct charset *charset, struct reader bytes)
{
    if (charset_is(charset, "UTF-16")) {
        bool is_little =
            !reader_match(&bytes, "\xFE\xFF", 2) && reader_match(&bytes, "\xFF\xFE", 2);
        convert(text, is_little ? "UTF-16LE" : "UTF-16BE", 2, bytes);
    } else {
        bool is_little =
            !reader_match(&bytes, "\0\0\xFE\xFF", 4) && reader_match(&bytes, "\xFF\xFE\0\0", 4);
        convert(text, is_little ? "UTF-32LE" : "UTF-32BE", 4, bytes);
    }
}

static bool keeps_ascii(const struct charset *charset)
{
    for (unsigned code_type = 0; code_type <= CODE_TCVN; code_type++)
        if (code_type != CODE_HZ && charset_is(charset, code_type_names[code_type]))
            return true;
    return false;
}

char *charset_decode(const struct charset *charset, struct reader bytes)
{
    struct buffer text = {0};
    size_t size = reader_left(&bytes);

    if (charset_is(charset, "UTF-7"))
        reader_match(&bytes, "+/v8-", 5);
    /* Most text is ASCII, and loading a converter takes longer than reading a whole file. */
    if (charset_is(charset, "UTF-8") ||
        (keeps_ascii(charset) && ascii_is_printable((const char *)bytes.at, size)))
        copy_valid(&text, bytes);
    else if (charset_is(charset, "HZ"))
        convert_hz(&text, bytes);
    else if (charset_is_wide(charset))
        convert_wide(&text, charset, bytes);
    /* The specification gives one code to EUC-KR in one chunk and to ISO-2022-KR in another. */
    else if (charset_is(charset, "CP949") &&
             (memchr(bytes.at, ESCAPE, size) || memchr(bytes.at, SHIFT_OUT, size)))
        convert(&text, "ISO-2022-KR", 1, bytes);
    else
        convert(&text, charset->name, 1, bytes);
    buffer_u8(&text, '\0');
    if (text.failed)
        buffer_free(&text);
    return (char *)text.data;
}

void charset_find_leads(const struct charset *charset, bool leads[UINT8_MAX + 1])
{
    iconv_t converter;

    memset(leads, false, UINT8_MAX + 1);
    if (!open_converter(&converter, charset->name))
        return;
    for (unsigned byte = 0x80; byte <= UINT8_MAX; byte++) {
        char alone = (char)byte, *from = &alone, piece[16], *to = piece;
        size_t left = 1, room = sizeof(piece);
        leads[byte] = iconv(converter, &from, &left, &to, &room) == (size_t)-1 && errno == EINVAL;
    }
    iconv_close(converter);
}
