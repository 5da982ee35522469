/* The picture for a song with no graphics: its title, its progress and its channels' waveforms. */
#pragma once

#include "common/jukebox.h"
#include "tools/smafview/canvas.h"
#include "tools/smafview/scopes.h"

struct song_panel {
    struct canvas canvas;
    struct scope_set scopes;
    struct smaf_document *document; /* NULL while there is no such song */
};

/* Turns to another song, or with NULL to none. A panel starts zeroed. */
void panel_set_song(struct song_panel *panel, struct smaf_document *document);

void panel_draw(struct song_panel *panel, const struct jukebox *jukebox, uint32_t position_ms);

/* In place of a song, why it cannot be played. */
void panel_draw_error(struct song_panel *panel, const char *message);

void panel_close(struct song_panel *panel);
