#include "read/charset.h"

#include <errno.h>
#include <iconv.h>
#include <stdlib.h>
#include <string.h>

#include <smaf/document.h>

#include "base/buffer.h"
#include "base/reader.h"
#include "base/text.h"

#define ESCAPE 0x1B
#define SHIFT_OUT 0x0E

/* Text converted to UTF-8, and how well that went. */
struct conversion {
    struct buffer text;
    size_t faults;
};

struct encoding {
    const char *name; /* iconv's */
    unsigned unit;    /* the bytes to pass over at a fault */
};

static void add_fault(struct conversion *conversion)
{
    char bytes[UTF8_MAX_BYTES];
    buffer_append(&conversion->text, bytes, utf8_encode(UNICODE_REPLACEMENT, bytes));
    conversion->faults++;
}

/* For UTF-8, and for an encoding that the system lacks: its ASCII still comes through. */
static void copy_valid(struct conversion *conversion, struct reader bytes)
{
    for (const char *at = (const char *)bytes.at, *end = (const char *)bytes.end; at < end;) {
        const char *first = at;
        if (utf8_next(&at, end) == UNICODE_REPLACEMENT && at == first + 1)
            add_fault(conversion);
        else
            buffer_append(&conversion->text, first, (size_t)(at - first));
    }
}

static void convert(struct conversion *conversion, struct encoding encoding, struct reader bytes)
{
    iconv_t converter = encoding.name ? iconv_open("UTF-8", encoding.name) : NULL;
    if (!encoding.name || (intptr_t)converter == -1) {
        copy_valid(conversion, bytes);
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
        buffer_append(&conversion->text, piece, sizeof(piece) - room);
        if (is_fault) {
            add_fault(conversion);
            size_t skipped = left < encoding.unit ? left : encoding.unit;
            from += skipped;
            left -= skipped;
        }
    }
    iconv_close(converter);
}

/* HZ is GB 2312 in seven bits, between ~{ and ~}. The C library does not know it. */
static void convert_hz(struct conversion *conversion, struct reader bytes)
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
    convert(conversion, (struct encoding){"GBK", 1}, reader_of(plain.data, plain.size));
    conversion->text.failed |= plain.failed;
    buffer_free(&plain);
}

static bool is_wide(uint8_t code_type)
{
    return code_type == CODE_UCS_2 || code_type == CODE_UTF_16 || code_type == CODE_UCS_4 ||
           code_type == CODE_UTF_32;
}

static bool is_plain_ascii(struct reader bytes)
{
    return ascii_is_printable((const char *)bytes.at, reader_left(&bytes));
}

/* Reads past a byte order mark; without one, wide text is big-endian. */
static struct encoding choose_encoding(uint8_t code_type, struct reader *bytes)
{
    /* Handsets used the Windows supersets of the encodings that the specification names. */
    static const char *const narrow[] = {
        [CODE_SHIFT_JIS] = "CP932", [CODE_LATIN_1] = "CP1252", [CODE_EUC_KR] = "CP949",
        [CODE_BIG5] = "CP950",      [CODE_KOI8_R] = "KOI8-R",  [CODE_TCVN] = "TCVN5712-1",
    };
    if (code_type == CODE_UCS_2 || code_type == CODE_UTF_16) {
        bool is_little = !reader_match(bytes, "\xFE\xFF", 2) && reader_match(bytes, "\xFF\xFE", 2);
        return (struct encoding){is_little ? "UTF-16LE" : "UTF-16BE", 2};
    }
    if (is_wide(code_type)) {
        bool is_little =
            !reader_match(bytes, "\0\0\xFE\xFF", 4) && reader_match(bytes, "\xFF\xFE\0\0", 4);
        return (struct encoding){is_little ? "UTF-32LE" : "UTF-32BE", 4};
    }
    if (code_type == CODE_UTF_7) {
        reader_match(bytes, "+/v8-", 5);
        return (struct encoding){"UTF-7", 1};
    }
    /* The specification gives this code to EUC-KR in one chunk and ISO-2022-KR in another. */
    if (code_type == CODE_EUC_KR && (memchr(bytes->at, ESCAPE, reader_left(bytes)) ||
                                     memchr(bytes->at, SHIFT_OUT, reader_left(bytes))))
        return (struct encoding){"ISO-2022-KR", 1};
    /* Most text is ASCII, and loading a converter takes longer than reading a whole file. */
    if (code_type <= CODE_TCVN && !is_plain_ascii(*bytes))
        return (struct encoding){narrow[code_type], 1};
    reader_match(bytes, "\xEF\xBB\xBF", 3);
    return (struct encoding){NULL, 1};
}

static struct conversion convert_from(uint8_t code_type, struct reader bytes)
{
    struct conversion conversion = {0};
    if (code_type == CODE_HZ) {
        convert_hz(&conversion, bytes);
    } else {
        struct encoding encoding = choose_encoding(code_type, &bytes);
        convert(&conversion, encoding, bytes);
    }
    return conversion;
}

static char *finish(struct conversion conversion)
{
    buffer_u8(&conversion.text, '\0');
    if (conversion.text.failed)
        buffer_free(&conversion.text);
    return (char *)conversion.text.data;
}

char *charset_to_utf8(uint8_t code_type, const uint8_t *bytes, size_t size)
{
    return finish(convert_from(code_type, reader_of(bytes, size)));
}

/* Whether `count` bytes, `stride` apart, are all from `least` to `most`. */
static bool has_run(struct reader bytes, size_t count, size_t stride, uint8_t least, uint8_t most)
{
    for (size_t first = 0; first + (count - 1) * stride < reader_left(&bytes); first++) {
        size_t n = 0;
        while (n < count && bytes.at[first + n * stride] >= least &&
               bytes.at[first + n * stride] <= most)
            n++;
        if (n == count)
            return true;
    }
    return false;
}

static bool is_faultless(uint8_t code_type, struct reader bytes)
{
    struct conversion trial = convert_from(code_type, bytes);
    buffer_free(&trial.text);
    return trial.faults == 0;
}

static size_t count_beyond_ascii(const struct buffer *utf8)
{
    size_t count = 0;
    for (size_t i = 0; i < utf8->size; i++)
        count += utf8->data[i] >= 0xC0;
    return count;
}

/* Kana in UTF-16 have '0' as their first byte, and a few kanji look like letters by chance. */
static uint8_t guess_wide(uint8_t declared, struct reader bytes)
{
    size_t size = reader_left(&bytes);
    bool is_ascii = is_plain_ascii(bytes) && (size >= 6 || size % 2 == 1);
    for (size_t i = 0; is_ascii && size % 2 == 0 && i < size; i += 2)
        is_ascii = bytes.at[i] != '0';
    return is_ascii ? CODE_UTF_8 : declared;
}

static uint8_t guess(uint8_t declared, struct reader bytes, const struct conversion *as_declared)
{
    struct reader head = bytes;
    if (is_wide(declared))
        return guess_wide(declared, bytes);
    if (reader_match(&head, "\xFE\xFF", 2) || reader_match(&head, "\xFF\xFE", 2))
        return CODE_UTF_16;
    if (!has_run(bytes, 1, 1, 0x80, 0xFF))
        return declared;

    /* Text of two bytes a character can pass for UTF-8's two-byte forms, but hardly its longer. */
    bool is_double = declared == CODE_SHIFT_JIS || declared == CODE_EUC_KR || declared == CODE_BIG5;
    if (utf8_is_valid((const char *)bytes.at, reader_left(&bytes)) &&
        (!is_double || as_declared->faults || has_run(bytes, 1, 1, 0xE0, 0xFF) ||
         (declared == CODE_SHIFT_JIS && has_run(bytes, 2, 1, 'a', 'z'))))
        return CODE_UTF_8;
    /* Latin-1 has no faults to go by, and is what tools declare when they do not know. */
    if (!as_declared->faults && declared != CODE_LATIN_1)
        return declared;
    if (has_run(bytes, 2, 2, 0x81, 0x9F) && is_faultless(CODE_SHIFT_JIS, bytes))
        return CODE_SHIFT_JIS;
    if (has_run(bytes, 4, 1, 0xA1, 0xFE) && is_faultless(CODE_EUC_KR, bytes))
        return CODE_EUC_KR;
    bool is_mostly_right = count_beyond_ascii(&as_declared->text) > 2 * as_declared->faults;
    return is_mostly_right ? declared : CODE_LATIN_1;
}

static const char *name_of_guess(uint8_t code_type)
{
    static const char *const names[] = {
        [CODE_SHIFT_JIS] = "Shift-JIS", [CODE_LATIN_1] = "Latin-1", [CODE_EUC_KR] = "EUC-KR",
        [CODE_UTF_8] = "UTF-8",         [CODE_UTF_16] = "UTF-16",
    };
    return names[code_type];
}

char *charset_guess_to_utf8(uint8_t code_type, const uint8_t *bytes, size_t size,
                            const char **guessed)
{
    struct reader text = reader_of(bytes, size);
    struct conversion conversion = convert_from(code_type, text);
    uint8_t likely = guess(code_type, text, &conversion);
    if (guessed)
        *guessed = likely == code_type ? NULL : name_of_guess(likely);
    if (likely == code_type)
        return finish(conversion);
    buffer_free(&conversion.text);
    return finish(convert_from(likely, text));
}

bool charset_leads_pair(uint8_t code_type, uint8_t byte)
{
    if (code_type == CODE_SHIFT_JIS)
        return (byte >= 0x81 && byte <= 0x9F) || (byte >= 0xE0 && byte <= 0xFC);
    return code_type == CODE_BIG5 && byte >= 0x81;
}

bool charset_is_known(const char *name)
{
    iconv_t converter = iconv_open("UTF-8", name);
    if ((intptr_t)converter == -1)
        return false;
    iconv_close(converter);
    return name[0] != '\0';
}

int smaf_text_decode(char **utf8, const void *data, size_t size, const char *encoding)
{
    struct conversion conversion = {0};

    *utf8 = NULL;
    if (encoding && !charset_is_known(encoding))
        return -EINVAL;
    if (encoding)
        convert(&conversion, (struct encoding){encoding, 1}, reader_of(data, size));
    *utf8 = encoding ? finish(conversion) : charset_guess_to_utf8(CODE_UTF_8, data, size, NULL);
    return *utf8 ? 0 : -ENOMEM;
}
