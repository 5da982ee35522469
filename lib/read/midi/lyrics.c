#include "read/midi/lyrics.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "read/decoder.h"
#include "read/midi/xf.h"

#define SEPARATOR '\t'     /* between syllables, while they are decoded as one text */
#define SYLLABLE_MS 400    /* the longest that the wipe of one takes */
#define PAUSE_MS 3000      /* a longer rest ends a row */
#define ROUNDING_MS 10     /* the most that a start point was moved to lie on a tick */
#define FIRST_WIDE 0x1100U /* Hangul; CJK and emoji come later */

/* Most files have lyric events. A .kar file has text events, after headers that start with @. */
static bool is_syllable(const struct smf_event *event, enum smf_meta type)
{
    struct reader text = reader_of(event->data, event->size);

    if (!smf_is_meta(event, type))
        return false;
    return type == META_LYRIC || (reader_peek(&text) != '@' && !reader_match(&text, LITERAL("XF")));
}

/* The kind of event that has the words, and the encoding that XF's lyrics header gives them. */
static enum smf_meta survey(const struct smf *smf, uint8_t *code_type)
{
    bool has_lyrics = false, is_kar = false;

    *code_type = CODE_LATIN_1;
    for (const struct smf_event *event = smf->events; event < smf->events + smf->count; event++) {
        struct reader text = reader_of(event->data, event->size);
        has_lyrics |= smf_is_meta(event, META_LYRIC) && event->size > 0;
        is_kar |= smf_is_meta(event, META_TEXT) && reader_peek(&text) == '@';
        if ((smf_is_meta(event, META_CUE) && reader_match(&text, LITERAL("$Lyrc"))) ||
            (smf_is_meta(event, META_TEXT) && reader_match(&text, LITERAL("XFln")))) {
            if (memmem(text.at, reader_left(&text), LITERAL(":JP")))
                *code_type = CODE_SHIFT_JIS;
            else if (memmem(text.at, reader_left(&text), LITERAL(":KR")))
                *code_type = CODE_EUC_KR;
        }
    }
    return is_kar && !has_lyrics ? META_TEXT : META_LYRIC;
}

/* One syllable is too short to tell an encoding by. */
static char *decode_syllables(const struct smf *smf, enum smf_meta type, const char *encoding,
                              uint8_t code_type)
{
    struct buffer words = {0}, syllables = {0};

    for (const struct smf_event *event = smf->events; event < smf->events + smf->count; event++) {
        if (!is_syllable(event, type))
            continue;
        for (uint32_t i = 0; i < event->size && event->data[i]; i++) {
            buffer_u8(&words, event->data[i]);
            buffer_u8(&syllables, event->data[i] == SEPARATOR ? ' ' : event->data[i]);
        }
        buffer_u8(&syllables, SEPARATOR);
    }
    struct text_decoder decoder =
        text_decoder_of(encoding, code_type, reader_of(words.data, words.size));
    char *text = words.failed || syllables.failed || !decoder.likely.name[0]
                     ? NULL
                     : charset_decode(&decoder.likely, reader_of(syllables.data, syllables.size));
    buffer_free(&words);
    buffer_free(&syllables);
    return text;
}

/* The marks of XF and .kar lyrics, as a row's end or a space. */
static uint32_t plain_character(uint32_t character)
{
    if (character < 0x80 && strchr("\r\n/\\<", (int)character))
        return LYRICS_ROW_END;
    return character == '^' || character == '>' || unicode_is_control(character) ? ' ' : character;
}

struct rows {
    struct buffer *letters;
    unsigned columns;
    size_t start; /* the index of the first letter of the row that is being filled */
};

static size_t letter_count(const struct rows *rows)
{
    return rows->letters->size / sizeof(struct letter);
}

static struct letter *letter_at(const struct rows *rows, size_t index)
{
    return (struct letter *)rows->letters->data + index;
}

static void end_row(struct rows *rows)
{
    if (letter_count(rows) == rows->start)
        return;
    struct letter end = *letter_at(rows, letter_count(rows) - 1);
    if (end.character == ' ')
        rows->letters->size -= sizeof(end);
    end.character = LYRICS_ROW_END;
    buffer_append(rows->letters, &end, sizeof(end));
    rows->start = letter_count(rows);
}

/* Makes room for a character: the row ends at its last space, or where it is if it has none. */
static void wrap(struct rows *rows, uint32_t character)
{
    unsigned width = character >= FIRST_WIDE ? 2 : 1;
    size_t space = 0;

    for (size_t i = rows->start; i < letter_count(rows); i++) {
        width += letter_at(rows, i)->character >= FIRST_WIDE ? 2 : 1;
        if (letter_at(rows, i)->character == ' ')
            space = i;
    }
    if (width <= rows->columns)
        return;
    if (space == 0 || character == ' ') {
        end_row(rows);
    } else {
        letter_at(rows, space)->character = LYRICS_ROW_END;
        rows->start = space + 1;
    }
}

static void add_letter(struct rows *rows, struct letter letter)
{
    if (letter_count(rows) > rows->start) {
        const struct letter *last = letter_at(rows, letter_count(rows) - 1);
        if (letter.character == LYRICS_ROW_END || letter.time_ms > last->time_ms + PAUSE_MS)
            end_row(rows);
        else if (letter.character == ' ' && last->character == ' ')
            return;
    }
    if (letter.character == LYRICS_ROW_END)
        return;
    wrap(rows, letter.character);
    if (letter.character != ' ' || letter_count(rows) > rows->start)
        buffer_append(rows->letters, &letter, sizeof(letter));
}

/* Its letters are spread over the time that it is sung. */
static void add_syllable(struct rows *rows, const char *text, uint32_t time_ms, uint32_t length_ms)
{
    const char *start = text + strspn(text, " \r\n/\\<^>"), *end = text + strlen(text);

    while (text < end) {
        size_t sung = text > start ? (size_t)(text - start) : 0;
        uint32_t delay_ms = sung ? (uint32_t)(length_ms * sung / (size_t)(end - start)) : 0;
        add_letter(rows,
                   (struct letter){plain_character(utf8_next(&text, end)), time_ms + delay_ms});
    }
}

void lyrics_read(struct buffer *letters, const struct smf *smf, const char *encoding,
                 unsigned columns, uint32_t start_ms, uint32_t stop_ms)
{
    uint8_t code_type;
    enum smf_meta type = survey(smf, &code_type);
    char *text = decode_syllables(smf, type, encoding, code_type), *rest = text;
    const struct smf_event *end = smf->events + smf->count;
    struct rows rows = {.letters = letters, .columns = columns};

    letters->failed |= !text;
    for (const struct smf_event *event = smf->events; event < end && rest; event++) {
        if (!is_syllable(event, type))
            continue;
        const struct smf_event *next = event + 1;
        while (next < end && !is_syllable(next, type))
            next++;
        uint64_t length_ms = next < end ? (next->time_us - event->time_us) / 1000 : SYLLABLE_MS;
        const char *syllable = strsep(&rest, (const char[]){SEPARATOR, '\0'});
        uint32_t time_ms = (uint32_t)(event->time_us / 1000);
        if (time_ms + ROUNDING_MS >= start_ms && time_ms < stop_ms)
            add_syllable(&rows, syllable, MAX(time_ms, start_ms) - start_ms,
                         (uint32_t)MIN(length_ms, SYLLABLE_MS));
    }
    end_row(&rows);
    free(text);
}
