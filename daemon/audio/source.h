/* Sound that is not a file: the live MIDI input. Its functions run on the audio thread. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define AUDIO_BLOCK_FRAMES 256

struct audio_block {
    size_t frames;     /* at SMAF_RATE, at most AUDIO_BLOCK_FRAMES */
    uint64_t heard_ns; /* when the first of them is heard, on CLOCK_MONOTONIC */
    uint64_t queue_ns; /* the most sound that is kept queued, this block included */
};

struct audio_source {
    /* Writes stereo whose full scale is 1. False, with nothing written, ends the source. */
    bool (*render)(void *context, float *samples, const struct audio_block *block);
    /* Ends the source in place of `render`, when no device can be had. */
    void (*skip)(void *context);
    unsigned (*voices)(void *context);
    void *context;
};
