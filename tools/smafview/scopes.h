/*
 * The waveform of each channel of a song. The daemon gives only the mix, so each channel has a
 * player here that plays it alone and unheard, in step with the daemon.
 */
#pragma once

#include <smaf/player.h>

#define SCOPE_FRAMES 1536 /* the latest sound that is kept */
#define SCOPE_SHOWN_FRAMES 768

struct channel_scope {
    unsigned channel;
    struct smaf_player *player;
    float history[SCOPE_FRAMES];
    float peak; /* of the song so far */
};

struct scope_set {
    struct channel_scope scopes[SMAF_CHANNELS];
    size_t count;
    uint32_t position_ms, length_ms;
};

/* Makes a scope for each channel that the document uses. The document must outlive them. */
void scopes_open(struct scope_set *set, const struct smaf_document *document);
void scopes_close(struct scope_set *set);

/* Plays on to a position, or jumps there. */
void scopes_follow(struct scope_set *set, uint32_t position_ms);

/* SCOPE_SHOWN_FRAMES samples, chosen so that a steady note stands still. */
const float *scope_waveform(const struct channel_scope *scope);
