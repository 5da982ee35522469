/* Streams: recordings that play once at their own rate, with no envelope. */
#pragma once

#include <stddef.h>

#include "synth/channel.h"
#include "synth/span.h"

#define STREAM_PLAYERS 4

/* A stream's number, and what has been said of it. */
struct stream_setup {
    const struct wave *wave;
    uint8_t pan;     /* 0-127, or an enum stream_pan */
    uint8_t partner; /* the stream that starts with it, or 0 */
};

/* A note that plays a stream. */
struct stream_note {
    const struct channel *channel;
    unsigned number;
    unsigned velocity;
    float gain;
};

struct stream {
    const struct wave *wave; /* NULL when idle */
    struct stream_note note;
    uint64_t order;
    uint64_t position; /* in frames of the wave, with 16 bits of fraction */
    uint32_t step;
    uint32_t delay;     /* frames until it starts */
    uint32_t remaining; /* frames until it stops; UINT32_MAX while its key is down */
    bool fading;
    float fade; /* a gain that falls while it is fading */
    struct stereo gain;
};

struct streams {
    struct stream_setup setups[STREAM_NUMBERS];
    struct stream players[STREAM_PLAYERS];
    unsigned count;
    uint64_t order;
};

void streams_reset(struct streams *streams, unsigned count);

/* Takes the events that load, pair and pan streams. */
void streams_set_up(struct streams *streams, const struct event *event);

void streams_start(struct streams *streams, const struct stream_note *note, uint32_t elapsed_ms);
void streams_stop(struct streams *streams, unsigned number);

/* Stops the streams of one channel; with NULL, fades all of them out. */
void streams_silence(struct streams *streams, const struct channel *channel);

/* After a change of pan, or of a note's gain. */
void streams_relevel(struct streams *streams);

/* Adds a span to a bus. */
void streams_render(struct streams *streams, struct bus bus, const struct span *span);

/* Moves on without rendering. */
void streams_skip(struct streams *streams, uint64_t frames);

unsigned streams_active(const struct streams *streams);
