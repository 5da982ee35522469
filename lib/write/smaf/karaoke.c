#include "write/smaf/karaoke.h"

#include "base/text.h"
#include "read/midi/lyrics.h"
#include "write/smaf/graphics.h"

/* The size that most animated files have. Rows take the slots in turn, from the top down. */
#define SCREEN_SIZE 120
#define COLUMNS 18
#define SLOTS 4
#define SLOT_TOP 18
#define SLOT_HEIGHT 24
#define CENTRED ((LAYOUT_MAX + 1) / 2)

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
    return (time_ms + GRAPHICS_TICK_MS / 2) / GRAPHICS_TICK_MS;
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

static void add_row(struct graphics_writer *writer, const struct row *row, size_t slot,
                    uint32_t lifetime)
{
    struct buffer text = {0}, wipe = {0};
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
    struct buffer object = graphics_begin_object(lifetime, COORDINATE_LAYOUT, CENTRED,
                                                 (uint8_t)(SLOT_TOP + slot * SLOT_HEIGHT));
    graphics_write_block(&object, BLOCK_TEXT, &text);
    graphics_write_block(&object, BLOCK_WIPE_SEQUENCE, &wipe);
    graphics_add_object(writer, row->shown, &object);
}

/* The track ends with the song, which it must not outlast. */
static void write_track(struct buffer *out, const struct row *rows, size_t count, uint32_t song_end)
{
    struct graphics_writer writer = {
        .size = {SCREEN_SIZE, SCREEN_SIZE},
        .plane = PLANE_TEXT,
        .backdrop_color = NIGHT_BLUE,
        .style = {.font_color = {WHITE, ORANGE}, .back_color = {NIGHT_BLUE, NIGHT_BLUE}},
    };

    for (size_t i = 0; i < count; i++) {
        uint32_t hidden = ticks_of(rows[i].letters[rows[i].count - 1].time_ms + LINGER_MS);
        if (i + SLOTS < count)
            hidden = MIN(hidden, rows[i + SLOTS].shown);
        add_row(&writer, &rows[i], i % SLOTS, MAX(hidden, rows[i].shown + 1) - rows[i].shown);
    }
    graphics_write_track(out, &writer, song_end);
}

bool karaoke_write(struct buffer *out, const struct smf *smf, const struct smaf_document *document)
{
    struct buffer letters = {0}, rows = {0};

    lyrics_read(&letters, smf, document->options.encoding, COLUMNS, document->start_ms,
                document->stop_ms);
    if (!letters.failed)
        find_rows(&rows, (const struct letter *)letters.data, letters.size / sizeof(struct letter));
    bool has_lyrics = rows.size > 0;
    if (has_lyrics)
        write_track(out, (const struct row *)rows.data, rows.size / sizeof(struct row),
                    smaf_document_length_ms(document) / GRAPHICS_TICK_MS);
    out->failed |= letters.failed || rows.failed;
    buffer_free(&letters);
    buffer_free(&rows);
    return has_lyrics;
}
