#include "write/smaf/karaoke.h"

#include "base/text.h"
#include "model/graphics.h"
#include "read/charset.h"
#include "read/midi/lyrics.h"
#include "write/bytes.h"

/* The size that most animated files have. Rows take the slots in turn, from the top down. */
#define SCREEN_SIZE 120
#define FONT_SIZE 12
#define COLUMNS 18
#define SLOTS 4
#define SLOT_TOP 18
#define SLOT_HEIGHT 24
#define CENTRED ((LAYOUT_MAX + 1) / 2)

#define TICK_MS 10
#define LEAD_MS 4000   /* a row comes this long before it is sung, if its slot is free */
#define LINGER_MS 2000 /* and stays this long after */

#define NIGHT_BLUE 0x01
#define WHITE 0xFF
#define ORANGE 0xF0

struct row {
    const struct letter *letters;
    size_t count;
    uint32_t shown; /* in ticks */
};

static uint32_t ticks_of(uint32_t time_ms)
{
    return (time_ms + TICK_MS / 2) / TICK_MS;
}

static void find_rows(struct buffer *list, const struct letter *letters, size_t count)
{
    for (size_t start = 0, end = 0; end < count; end++) {
        if (letters[end].character != LYRICS_ROW_END)
            continue;
        const struct row *rows = (const struct row *)list->data;
        size_t index = list->size / sizeof(*rows);
        uint32_t shown_ms = MAX(letters[start].time_ms, LEAD_MS) - LEAD_MS;
        /* Once the row two before is being sung, the one four before has left the slot. */
        if (index >= SLOTS)
            shown_ms = MAX(shown_ms, rows[index - SLOTS / 2].letters->time_ms);
        struct row row = {letters + start, end - start, ticks_of(shown_ms)};
        buffer_append(list, &row, sizeof(row));
        start = end + 1;
    }
}

/* An event or a sub-block: its type, its size and `body`, which is freed. */
static void write_sized(struct buffer *out, uint8_t type, struct buffer *body)
{
    buffer_u8(out, type);
    buffer_duration(out, (uint32_t)body->size);
    buffer_take(out, body);
}

static void write_row(struct buffer *out, const struct row *row, size_t slot, uint32_t lifetime)
{
    struct buffer event = {0}, text = {0}, wipe = {0};
    uint32_t wiped = row->shown;

    buffer_duration(&wipe, (uint32_t)row->count);
    for (const struct letter *letter = row->letters; letter < row->letters + row->count; letter++) {
        char bytes[UTF8_MAX_BYTES];
        buffer_append(&text, bytes, utf8_encode(letter->character, bytes));
        /* Never 0: four zeros in a row would end the sequence. */
        uint32_t wait = MAX(ticks_of(letter->time_ms), wiped + 1) - wiped;
        buffer_duration(&wipe, wait);
        wiped += wait;
    }
    buffer_duration(&event, lifetime);
    BUFFER_BYTES(&event, COORDINATES_FORMAT | COORDINATE_LAYOUT << 2 | COORDINATE_STANDARD, CENTRED,
                 (uint8_t)(SLOT_TOP + slot * SLOT_HEIGHT));
    write_sized(&event, BLOCK_TEXT, &text);
    write_sized(&event, BLOCK_WIPE_SEQUENCE, &wipe);
    write_sized(out, GRAPHICS_DISPLAY_FIRST, &event);
}

static void write_sequence(struct buffer *out, const struct row *rows, size_t count,
                           uint32_t song_end)
{
    size_t chunk = buffer_begin_chunk(out, (const char[]){'G', 's', 'q', PLANE_TEXT});
    uint32_t now = 0;

    for (size_t i = 0; i < count; i++) {
        uint32_t hidden = ticks_of(rows[i].letters[rows[i].count - 1].time_ms + LINGER_MS);
        if (i + SLOTS < count)
            hidden = MIN(hidden, rows[i + SLOTS].shown);
        buffer_wait(out, rows[i].shown - now);
        now = rows[i].shown;
        write_row(out, &rows[i], i % SLOTS, MAX(hidden, now + 1) - now);
    }
    /* The end of the sequence takes down what is still shown. It must not outlast the music. */
    buffer_wait(out, MAX(song_end, now) - now);
    buffer_u8(out, GRAPHICS_RESET_ORIGIN);
    buffer_u32(out, 0);
    buffer_end_chunk(out, chunk);
}

/* Real files give every parameter, for the default type and for each that they use. */
static void write_setup(struct buffer *out)
{
    static const uint8_t types[] = {GRAPHICS_DEFAULT_TYPE, GRAPHICS_DISPLAY_FIRST};
    static const uint8_t parameters[][2] = {
        {PARAMETER_FONT_TYPE, 0},
        {PARAMETER_FONT_SIZE, FONT_SIZE},
        {PARAMETER_DIRECTION, 0},
        {PARAMETER_ATTRIBUTE, 0},
        {PARAMETER_FONT_COLOR_0, WHITE},
        {PARAMETER_FONT_COLOR_1, ORANGE},
        {PARAMETER_EDGE_COLOR_0, NIGHT_BLUE},
        {PARAMETER_EDGE_COLOR_1, NIGHT_BLUE},
        {PARAMETER_BACK_COLOR_0, NIGHT_BLUE},
        {PARAMETER_BACK_COLOR_1, NIGHT_BLUE},
        {PARAMETER_COORDINATES, COORDINATES_FORMAT},
        {PARAMETER_BACKDROP_COLOR, NIGHT_BLUE},
        {PARAMETER_TRANSPARENT_COLOR, 0},
        {PARAMETER_TRANSPARENT_ENABLE, 0},
    };
    size_t setup = buffer_begin_chunk(out, "Gtsu");
    size_t definitions = buffer_begin_chunk(out, "Gdpd");

    for (size_t i = 0; i < ARRAY_SIZE(types); i++) {
        BUFFER_BYTES(out, 1 + sizeof(parameters), types[i]);
        buffer_append(out, parameters, sizeof(parameters));
    }
    buffer_end_chunk(out, definitions);
    buffer_end_chunk(out, setup);
}

bool karaoke_write(struct buffer *out, const struct smf *smf, const struct smaf_document *document)
{
    static const uint8_t screen[] = {'R', 'S', 4, 0, SCREEN_SIZE, 0, SCREEN_SIZE};
    struct buffer letters = {0}, rows = {0};

    lyrics_read(&letters, smf, COLUMNS, document->start_ms, document->stop_ms);
    if (!letters.failed)
        find_rows(&rows, (const struct letter *)letters.data, letters.size / sizeof(struct letter));
    bool has_lyrics = rows.size > 0;
    if (has_lyrics) {
        size_t track = buffer_begin_chunk(out, "GTR\0");
        /* The Handy Phone format and player, and direct colours. */
        BUFFER_BYTES(out, 0, 0, CODE_UTF_8, 0, time_base_code(TICK_MS), sizeof(screen));
        buffer_append(out, screen, sizeof(screen));
        write_setup(out);
        write_sequence(out, (const struct row *)rows.data, rows.size / sizeof(struct row),
                       smaf_document_length_ms(document) / TICK_MS);
        buffer_end_chunk(out, track);
    }
    out->failed |= letters.failed || rows.failed;
    buffer_free(&letters);
    buffer_free(&rows);
    return has_lyrics;
}
