/* Tells a player's listener what happens. All of it is real-time safe. */
#pragma once

#include <smaf/player.h>

#include "model/document.h"

/* The LED or the vibrator: on while a note is held on a channel that drives it. */
struct indicator {
    unsigned notes;
    bool on;
};

/* The master track's chord, key signature, time signature and tempo hold until the next. */
#define LASTING_EVENTS (EVENT_TEMPO - EVENT_CHORD + 1)

/* A document and zeros are a valid start. */
struct reporter {
    const struct smaf_document *document;
    smaf_listener *listener;
    void *context;
    uint64_t frame; /* for the events from now on */
    bool seeking;   /* what is played is not heard, so only its lasting effects are reported */

    struct indicator led, vibration;
    const struct event *lasting[LASTING_EVENTS]; /* passed over, and not yet reported */
    uint32_t phrases_done_ms; /* the starts and ends of phrases before this have been dealt with */
    uint32_t next_phrase_ms;  /* none comes before this */
    bool has_jumped;
};

/* An event of the document that is played, or whose effect is restored. */
void reporter_event(struct reporter *reporter, const struct event *event);

/* An event that makes no sound and that a jump has passed over. */
void reporter_pass_over(struct reporter *reporter, const struct event *event);

/* Counts the start or end of a note for the LED and the vibrator. */
void reporter_hold(struct reporter *reporter, const struct event *note);

/* Counts every note as ended. */
void reporter_let_go(struct reporter *reporter);

/* Reports the lasting events that were passed over. */
void reporter_catch_up(struct reporter *reporter);

/*
 * After the events up to a time: reports the indicators and phrases. Returns the time of the next
 * start or end of a phrase, or UINT32_MAX.
 */
uint32_t reporter_update(struct reporter *reporter, uint32_t time_ms);

/* Reports the phrases that end with a pass. */
void reporter_end_phrases(struct reporter *reporter, uint32_t time_ms);

void reporter_jump(struct reporter *reporter, uint32_t time_ms);

/* No note is held any more. */
void reporter_silence(struct reporter *reporter, uint32_t time_ms);

void reporter_loop(const struct reporter *reporter, uint32_t time_ms, unsigned passes);
