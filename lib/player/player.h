/* What the daemon needs of a player beyond the public interface. All of it is real-time safe. */
#pragma once

#include <smaf/player.h>

#include "model/event.h"

#define MIN_SPEED_PERCENT 25
#define MAX_SPEED_PERCENT 400
#define MAX_KEY_SEMITONES 12

enum player_notice_type {
    PLAYER_EVENT,     /* event: each event of the document as it is played, or replayed by a seek */
    PLAYER_LOOPED,    /* value: the passes completed */
    PLAYER_SILENCED,  /* a seek, a loop or the end has cut all notes off */
    PLAYER_LED,       /* value: 1 on, 0 off */
    PLAYER_VIBRATION, /* value: 1 on, 0 off */
};

struct player_notice {
    enum player_notice_type type;
    size_t frame; /* within the render call that is under way; 0 outside one */
    unsigned value;
    const struct event *event; /* in the document */
};

typedef void player_listener(void *context, const struct player_notice *notice);

/* The listener is called from within the player's functions, on their thread. */
void player_listen(struct smaf_player *player, player_listener *listener, void *context);

unsigned player_active_voices(const struct smaf_player *player);
