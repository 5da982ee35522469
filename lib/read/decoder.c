/*
 * Each encoding that text may be in gets a cost in bits: how unlikely its reading is as words of
 * its language, less the hints that speak for it. The cheapest is taken.
 */
#include "read/decoder.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include <smaf/document.h>

#include "base/macros.h"
#include "base/text.h"
#include "read/detector.h"
#include "read/language.h"

#define SAMPLE_BYTES 1024
#define UCHARDET_LEAST_BYTES 12 /* on less, its answers do more harm than good */

/* What each hint is worth. */
#define DECLARED_BITS 10
#define DECLARED_BY_DEFAULT_BITS 6  /* Latin-1 and Shift-JIS, which tools declare unasked */
#define DECLARED_ON_PURPOSE_BITS 16 /* wide text and Vietnamese, which no tool declares unasked */
#define VALID_UTF8_BITS 10
#define WHOLE_FILE_BITS 12
#define LOCALE_BITS 4
#define UCHARDET_BITS 4

struct known_charset {
    const char *name, *usual_name;
    enum language language;
    float rarity_bits;   /* among ringtones and MIDI files */
    const char *locales; /* each between spaces; a locale's name may go on after it */
};

static const struct known_charset candidates[] = {
    {"CP1252", "Latin-1", LANGUAGE_ANY, 0, ""},
    {"CP932", "Shift-JIS", LANGUAGE_JAPANESE, 0, " ja "},
    {"GBK", "GBK", LANGUAGE_SIMPLIFIED_CHINESE, 0, " zh_CN zh_SG "},
    {"CP949", "EUC-KR", LANGUAGE_KOREAN, 0, " ko "},
    {"CP950", "Big5", LANGUAGE_TRADITIONAL_CHINESE, 1, " zh_TW zh_HK zh_MO "},
    {"CP1251", "Windows-1251", LANGUAGE_RUSSIAN, 2, " ru uk be bg sr mk "},
    {"KOI8-R", "KOI8-R", LANGUAGE_RUSSIAN, 5, " ru "},
    {"CP866", "CP866", LANGUAGE_RUSSIAN, 6, " ru "},
    {"EUC-JP", "EUC-JP", LANGUAGE_JAPANESE_EUC, 5, " ja "},
};

/* The best reading so far. */
struct contest {
    const struct text_decoder *decoder;
    struct reader sample;
    const char *locale; /* NULL counts every locale against the declared encoding */
    struct charset winner;
    float bits;
    bool failed; /* out of memory */
};

static const struct known_charset *find_candidate(const struct charset *charset)
{
    for (size_t i = 0; i < ARRAY_SIZE(candidates); i++)
        if (charset_is(charset, candidates[i].name))
            return &candidates[i];
    return NULL;
}

const char *charset_usual_name(const struct charset *charset)
{
    const struct known_charset *candidate = find_candidate(charset);
    return candidate ? candidate->usual_name : charset->name;
}

/* From the environment, so that it counts whether or not the locale is installed or set. */
static const char *locale_name(void)
{
    static const char *const variables[] = {"LC_ALL", "LC_CTYPE", "LANG"};
    for (size_t i = 0; i < ARRAY_SIZE(variables); i++) {
        const char *name = getenv(variables[i]);
        if (name && name[0])
            return name;
    }
    return "";
}

static bool suits_locale(const struct known_charset *candidate, const char *locale)
{
    for (const char *name = candidate->locales; name[0] && name[1];) {
        size_t length = strcspn(++name, " ");
        if (strncmp(locale, name, length) == 0 && strchr("_.@", locale[length]))
            return true;
        name += length;
    }
    return false;
}

static float declared_bits(const struct charset *charset)
{
    if (charset_is_wide(charset) || charset_code_type(charset, CODE_BINARY) == CODE_TCVN)
        return DECLARED_ON_PURPOSE_BITS;
    bool is_default = charset_is(charset, "CP1252") || charset_is(charset, "CP932");
    return is_default ? DECLARED_BY_DEFAULT_BITS : DECLARED_BITS;
}

static void try_charset(struct contest *contest, struct charset charset, float hint_bits)
{
    const struct text_decoder *decoder = contest->decoder;
    const struct known_charset *candidate = find_candidate(&charset);
    bool is_declared = charset_is(&charset, decoder->declared.name);
    char *text = charset_decode(&charset, contest->sample);

    if (!text) {
        contest->failed = true;
        return;
    }
    if (is_declared)
        hint_bits += declared_bits(&charset);
    else if (candidate)
        hint_bits -= candidate->rarity_bits;
    if (charset_is(&charset, decoder->likely.name))
        hint_bits += WHOLE_FILE_BITS;
    if (candidate && (contest->locale ? suits_locale(candidate, contest->locale) : !is_declared))
        hint_bits += LOCALE_BITS;
    enum language language = candidate ? candidate->language : LANGUAGE_ANY;
    float bits = language_cost_bits(language, contest->sample, text) - hint_bits;
    free(text);
    if (bits < contest->bits) {
        contest->bits = bits;
        contest->winner = charset;
    }
}

/*
 * uchardet does worse than the candidates' own costs on their languages, but knows many others:
 * Greek, Hebrew, Thai, Polish and so on.
 */
static void try_uchardet(struct contest *contest)
{
    static const char *const others[] = {
        "ISO-8859-2",   "ISO-8859-7",   "ISO-8859-9",   "TIS-620",      "WINDOWS-1250",
        "WINDOWS-1253", "WINDOWS-1255", "WINDOWS-1256", "WINDOWS-1257", "ISO-8859-5",
        "ISO-8859-8",   "ISO-8859-11",  "ISO-8859-13",  "ISO-8859-6",
    };
    const char *name = detector_choose(contest->sample, others, ARRAY_SIZE(others));

    if (name)
        try_charset(contest, charset_named(name), UCHARDET_BITS);
}

/* The offset of the first byte from `least` up, or the size if there is none. */
static size_t find_byte_from(struct reader bytes, uint8_t least)
{
    size_t offset = 0;
    while (offset < reader_left(&bytes) && bytes.at[offset] < least)
        offset++;
    return offset;
}

static bool has_byte_from(struct reader bytes, uint8_t least)
{
    return find_byte_from(bytes, least) < reader_left(&bytes);
}

static bool is_utf8(struct reader bytes)
{
    return utf8_is_valid((const char *)bytes.at, reader_left(&bytes));
}

/* Long text is judged by a piece that starts just before its first byte beyond ASCII. */
static struct reader take_sample(uint8_t sample[SAMPLE_BYTES], struct reader bytes)
{
    if (reader_left(&bytes) > SAMPLE_BYTES)
        reader_bytes(&bytes, MAX(find_byte_from(bytes, 0x80), 1) - 1);
    size_t size = MIN(reader_left(&bytes), SAMPLE_BYTES);
    for (size_t i = 0; i < size; i++)
        sample[i] = bytes.at[i] ? bytes.at[i] : '\n'; /* a NUL would hide the rest */
    return reader_of(sample, size);
}

static struct charset hold_contest(const struct text_decoder *decoder, struct reader bytes,
                                   const char *locale)
{
    uint8_t sample[SAMPLE_BYTES];
    struct contest contest = {
        decoder, take_sample(sample, bytes), locale, decoder->declared, INFINITY, false};

    if (is_utf8(bytes))
        try_charset(&contest, charset_named("UTF-8"), VALID_UTF8_BITS);
    if (!find_candidate(&decoder->declared))
        try_charset(&contest, decoder->declared, 0);
    if (decoder->likely.name[0] && !find_candidate(&decoder->likely))
        try_charset(&contest, decoder->likely, 0);
    for (size_t i = 0; i < ARRAY_SIZE(candidates); i++)
        try_charset(&contest, charset_named(candidates[i].name), 0);
    if (reader_left(&bytes) >= UCHARDET_LEAST_BYTES)
        try_uchardet(&contest);
    return contest.failed ? charset_named("") : contest.winner;
}

/* The encoding that a byte order mark states, or an empty name. */
static struct charset marked_charset(struct reader bytes)
{
    if (reader_match(&bytes, "\xFF\xFE\0\0", 4) || reader_match(&bytes, "\0\0\xFE\xFF", 4))
        return charset_named("UTF-32");
    if (reader_match(&bytes, "\xFE\xFF", 2) || reader_match(&bytes, "\xFF\xFE", 2))
        return charset_named("UTF-16");
    return charset_named(reader_match(&bytes, "\xEF\xBB\xBF", 3) ? "UTF-8" : "");
}

/* Kana in UTF-16 have '0' as their first byte, and a few kanji look like letters by chance. */
static bool is_ascii_and_not_wide(struct reader bytes)
{
    size_t size = reader_left(&bytes);
    bool is_ascii = ascii_is_printable((const char *)bytes.at, size) && (size >= 6 || size % 2);
    for (size_t i = 0; is_ascii && size % 2 == 0 && i < size; i += 2)
        is_ascii = bytes.at[i] != '0';
    return is_ascii;
}

static struct charset guess_seven_bits(const struct charset *declared, struct reader bytes)
{
    size_t size = reader_left(&bytes);

    if (charset_is_wide(declared))
        return is_ascii_and_not_wide(bytes) ? charset_named("UTF-8") : *declared;
    if (memmem(bytes.at, size, "\x1B$B", 3))
        return charset_named("ISO-2022-JP");
    return memmem(bytes.at, size, "\x1B$)C", 4) ? charset_named("CP949") : *declared;
}

/* An empty name means that memory ran out. */
static struct charset guess(const struct text_decoder *decoder, struct reader bytes,
                            const char *locale)
{
    const struct charset *declared = &decoder->declared;
    struct charset marked = marked_charset(bytes);
    bool is_wide = charset_is_wide(declared);

    if (marked.name[0])
        return marked;
    if (decoder->is_forced)
        return decoder->likely;
    if (is_wide && memchr(bytes.at, 0, reader_left(&bytes)))
        return *declared;
    if (!has_byte_from(bytes, 0x80))
        return guess_seven_bits(declared, bytes);
    /* Text of two bytes a character can pass for UTF-8's two-byte forms, but hardly its longer. */
    if (!is_wide && is_utf8(bytes) && (charset_is(declared, "UTF-8") || has_byte_from(bytes, 0xE0)))
        return charset_named("UTF-8");
    return hold_contest(decoder, bytes, locale);
}

struct text_decoder text_decoder_of(const char *forced, uint8_t code_type, struct reader all_text)
{
    struct text_decoder decoder = {charset_of_code_type(code_type), .is_forced = forced != NULL};

    if (forced)
        decoder.likely = charset_named(forced);
    else if (charset_is_wide(&decoder.declared))
        decoder.likely = decoder.declared;
    else
        decoder.likely = guess(&decoder, all_text, locale_name());
    return decoder;
}

char *text_decode(const struct text_decoder *decoder, struct reader bytes, struct charset *guessed)
{
    /* A writer may leave anything in a field after the NUL that ends its text. */
    if (!decoder->is_forced && !charset_is_wide(&decoder->declared) &&
        !marked_charset(bytes).name[0])
        bytes = reader_take(&bytes, strnlen((const char *)bytes.at, reader_left(&bytes)));
    struct charset charset = guess(decoder, bytes, locale_name());

    if (!charset.name[0] || !decoder->likely.name[0])
        return NULL;
    bool is_guess = !decoder->is_forced && !charset_is(&charset, decoder->declared.name);
    if (guessed)
        *guessed = charset_named(is_guess ? charset_usual_name(&charset) : "");
    return charset_decode(&charset, bytes);
}

bool text_is_unmistakable(uint8_t code_type, struct reader bytes)
{
    struct text_decoder decoder = {.declared = charset_of_code_type(code_type)};
    struct charset charset = guess(&decoder, bytes, NULL);
    return charset_is(&charset, decoder.declared.name);
}

int smaf_text_decode(char **utf8, const void *data, size_t size, const char *encoding)
{
    struct reader bytes = reader_of(data, size);

    *utf8 = NULL;
    if (encoding && !charset_is_known(encoding))
        return -EINVAL;
    struct text_decoder decoder = text_decoder_of(encoding, CODE_LATIN_1, bytes);
    *utf8 = text_decode(&decoder, bytes, NULL);
    return *utf8 ? 0 : -ENOMEM;
}
