#include "tools/smafview/panel.h"

#include <stdio.h>

#include "base/macros.h"
#include "common/duration.h"
#include "common/input.h"

#define MARGIN 12
#define INNER_WIDTH (CANVAS_WIDTH - 2 * MARGIN)
#define TITLE_BASELINE 32
#define ARTIST_BASELINE 54
#define SCOPES_TOP 64
#define SCOPES_HEIGHT 260
#define SCOPE_GAP 4
#define BAR_TOP 330
#define BAR_HEIGHT 6
#define STATUS_BASELINE 356
#define KEYS_BASELINE 376

#define BACKGROUND 0x10141c
#define BOX 0x1c2330
#define BRIGHT 0xf0f4f8
#define DIM 0x8c98a8
#define BAR_COLOR 0x58c8f0

static const uint32_t channel_colors[] = {0x58c8f0, 0xf8b850, 0x78e090, 0xf880a0,
                                          0xb8a0f8, 0xf0e870, 0x60e0d0, 0xf89070};

struct scope_box {
    int x, y, width, height;
};

void panel_set_song(struct song_panel *panel, struct smaf_document *document)
{
    scopes_close(&panel->scopes);
    smaf_document_free(panel->document);
    panel->document = smaf_document_ref(document);
    if (document)
        scopes_open(&panel->scopes, document);
}

void panel_close(struct song_panel *panel)
{
    panel_set_song(panel, NULL);
    canvas_close(&panel->canvas);
}

/* Each column spans its samples and the next column's first, so the line has no gaps. */
static void draw_scope(struct canvas *canvas, const struct channel_scope *scope,
                       struct scope_box box)
{
    const float *samples = scope_waveform(scope);
    float scale = (float)(box.height - 4) / 2 / scope->peak;
    uint32_t color = channel_colors[scope->channel % ARRAY_SIZE(channel_colors)];
    char number[16];

    canvas_fill(canvas, box.x, box.y, box.width, box.height, BOX);
    snprintf(number, sizeof(number), "%u", scope->channel + 1);
    canvas_write(canvas, TEXT_SMALL, box.x + 3, box.y + 13, DIM, number);
    for (int x = 0; x < box.width; x++) {
        int first = x * (SCOPE_SHOWN_FRAMES - 1) / box.width;
        int last = (x + 1) * (SCOPE_SHOWN_FRAMES - 1) / box.width;
        float low = samples[first], high = low;
        for (int i = first + 1; i <= last; i++) {
            low = MIN(low, samples[i]);
            high = MAX(high, samples[i]);
        }
        int top = (int)(high * scale), bottom = (int)(low * scale);
        canvas_fill(canvas, box.x + x, box.y + box.height / 2 - top, 1, top - bottom + 1, color);
    }
}

static void draw_scopes(struct song_panel *panel)
{
    int count = (int)panel->scopes.count;
    int columns = count <= 3 ? 1 : count <= 8 ? 2 : count <= 12 ? 3 : 4;
    int rows = (count + columns - 1) / columns;

    for (int i = 0; i < count; i++) {
        int width = (INNER_WIDTH + SCOPE_GAP) / columns, height = SCOPES_HEIGHT / rows;
        struct scope_box box = {MARGIN + i % columns * width, SCOPES_TOP + i / columns * height,
                                width - SCOPE_GAP, height - SCOPE_GAP};
        draw_scope(&panel->canvas, &panel->scopes.scopes[i], box);
    }
}

static void draw_progress(struct canvas *canvas, const struct jukebox *jukebox,
                          uint64_t position_ms)
{
    char position[DURATION_TEXT_BYTES], length[DURATION_TEXT_BYTES], place[64] = "", line[200];

    canvas_fill(canvas, MARGIN, BAR_TOP, INNER_WIDTH, BAR_HEIGHT, BOX);
    canvas_fill(canvas, MARGIN, BAR_TOP,
                (int)(position_ms * INNER_WIDTH / MAX(jukebox->length_ms, 1)), BAR_HEIGHT,
                BAR_COLOR);
    if (jukebox->files.count > 1)
        snprintf(place, sizeof(place), "    file %zu of %zu", jukebox->index + 1,
                 jukebox->files.count);
    snprintf(line, sizeof(line), "%s / %s%s%s", duration_format(position_ms, position),
             duration_format(jukebox->length_ms + 999, length), place,
             jukebox->is_paused ? "    paused" : "");
    canvas_write(canvas, TEXT_SMALL, MARGIN, STATUS_BASELINE, BRIGHT, line);
}

void panel_draw(struct song_panel *panel, const struct jukebox *jukebox, uint32_t position_ms)
{
    struct canvas *canvas = &panel->canvas;
    const char *artist = input_tag(panel->document, "AN");

    scopes_follow(&panel->scopes, position_ms);
    canvas_fill(canvas, 0, 0, CANVAS_WIDTH, CANVAS_HEIGHT, BACKGROUND);
    canvas_write(canvas, TEXT_LARGE, MARGIN, TITLE_BASELINE, BRIGHT, jukebox_title(jukebox));
    canvas_write(canvas, TEXT_SMALL, MARGIN, ARTIST_BASELINE, DIM, artist ? artist : "");
    draw_scopes(panel);
    draw_progress(canvas, jukebox, position_ms);
    canvas_write(
        canvas, TEXT_SMALL, MARGIN, KEYS_BASELINE, DIM,
        "Space pause    \u2190 \u2192 seek    N next    B back    F full screen    Q quit");
}

void panel_draw_error(struct song_panel *panel, const char *message)
{
    struct canvas *canvas = &panel->canvas;

    canvas_fill(canvas, 0, 0, CANVAS_WIDTH, CANVAS_HEIGHT, BACKGROUND);
    canvas_write(canvas, TEXT_LARGE, MARGIN, TITLE_BASELINE, BRIGHT, "Cannot play");
    canvas_write_paragraph(canvas, MARGIN, SCOPES_TOP, BRIGHT, message);
    canvas_write(canvas, TEXT_SMALL, MARGIN, KEYS_BASELINE, DIM, "Q quit");
}
