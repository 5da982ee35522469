/* Builds a document of a few events, plays it and keeps the notices. */
#pragma once

#include <stdlib.h>
#include <string.h>

#include <smaf/player.h>

#include "model/document.h"
#include "tests/support/unit.h"

#define MS ((size_t)SMAF_RATE / 1000)
#define MAX_NOTICES 4096
#define ANY UINT32_MAX /* value of a notice */

struct test_playback {
    struct smaf_document *document;
    struct smaf_player *player;
    int16_t samples[2000 * MS * 2];
    size_t frames;
    struct smaf_event notices[MAX_NOTICES]; /* their frames count from the first */
    size_t notice_count;
};

static inline void add(struct test_playback *playback, struct event event)
{
    assert_int_equal(document_add_event(playback->document, &event), 0);
}

static inline void add_note(struct test_playback *playback, uint32_t time_ms, uint8_t channel,
                            uint8_t key, uint32_t gate_ms)
{
    add(playback, (struct event){time_ms, EVENT_NOTE_ON, channel, key, 127, .gate_ms = gate_ms});
}

static inline void add_control(struct test_playback *playback, uint32_t time_ms, uint8_t controller,
                               uint8_t value)
{
    add(playback, (struct event){time_ms, EVENT_CONTROL, 0, controller, value, .data = 0});
}

/* Program 0 is a sine at full level that starts and stops at once. */
static inline struct test_playback *playback_new(uint32_t stop_ms)
{
    static const struct patch sine = {
        .address = {.bank_msb = BANK_MELODIC},
        .bo = 1,
        .alg = 1,
        .operators = {{.ar = 15, .rr = 15, .multi = 1}},
    };
    const struct event setup[] = {
        {.type = EVENT_PATCH, .patch = &sine},
        {.type = EVENT_MASTER_VOLUME, .value = 127},
        {.type = EVENT_PROGRAM, .channel = 0},
        {.type = EVENT_PROGRAM, .channel = 1},
    };
    struct test_playback *playback = calloc(1, sizeof(*playback));

    assert_non_null(playback);
    playback->document = document_new();
    playback->document->stop_ms = stop_ms;
    for (size_t i = 0; i < ARRAY_SIZE(setup); i++)
        assert_int_equal(document_add_setup(playback->document, &setup[i]), 0);
    return playback;
}

static inline void keep_notice(void *context, const struct smaf_event *notice)
{
    struct test_playback *playback = context;

    if (playback->notice_count == MAX_NOTICES)
        return;
    playback->notices[playback->notice_count] = *notice;
    playback->notices[playback->notice_count++].frame += playback->frames;
}

static inline struct smaf_player *playback_start(struct test_playback *playback)
{
    assert_int_equal(document_finish(playback->document), 0);
    assert_int_equal(smaf_player_new(&playback->player, playback->document, NULL), 0);
    smaf_player_set_listener(playback->player, keep_notice, playback);
    return playback->player;
}

static inline size_t play(struct test_playback *playback, size_t frames)
{
    size_t room = ARRAY_SIZE(playback->samples) / 2 - playback->frames;
    size_t done = smaf_player_render(playback->player, playback->samples + playback->frames * 2,
                                     MIN(frames, room));

    playback->frames += done;
    return done;
}

static inline size_t play_to_end(struct test_playback *playback)
{
    play(playback, SIZE_MAX);
    return playback->frames;
}

static inline void playback_free(struct test_playback *playback)
{
    smaf_player_free(playback->player);
    smaf_document_free(playback->document);
    free(playback);
}

static inline int peak(const struct test_playback *playback, int side, size_t from, size_t to)
{
    int most = 0;

    for (size_t frame = from; frame < to; frame++)
        most = MAX(most, abs(playback->samples[frame * 2 + (size_t)side]));
    return most;
}

/* The frame of the nth notice of a type and a value, or SIZE_MAX. */
static inline size_t notice_frame(const struct test_playback *playback, enum smaf_event_type type,
                                  unsigned value, unsigned nth)
{
    for (size_t i = 0; i < playback->notice_count; i++) {
        const struct smaf_event *notice = &playback->notices[i];

        if (notice->type == type && (value == ANY || notice->value == value) && nth-- == 0)
            return (size_t)notice->frame;
    }
    return SIZE_MAX;
}

static inline void assert_same_sound(const struct test_playback *a, size_t a_from,
                                     const struct test_playback *b, size_t b_from, size_t frames)
{
    assert_true(peak(a, 0, a_from, a_from + frames) > 0);
    assert_memory_equal(a->samples + a_from * 2, b->samples + b_from * 2, frames * 4);
}
