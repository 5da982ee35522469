/*
 * A probe is NAME.mmf, which plays single notes; NAME.flac, the chip's sound for it; and NAME.txt,
 * a line for each note with its start and end in milliseconds.
 */
#pragma once

#include "player/timeline.h"

#define MAX_TAKES 64
#define MAX_TAKE_FRAMES SMAF_RATE

/* One note of a probe. */
struct take {
    const struct smaf_document *document;
    const struct event *note;
    uint8_t program;
    uint32_t start_ms, end_ms;
    uint32_t cut_ms;        /* when the probe silences it */
    const int16_t *samples; /* the chip's, in stereo */
    int frames;
};

struct probe {
    struct smaf_document *document;
    int16_t *samples;
    struct take takes[MAX_TAKES];
    unsigned take_count;
};

/* Reports a failure and returns false. Call probe_free either way. */
bool probe_load(struct probe *probe, const char *directory, const char *name);
void probe_free(struct probe *probe);

/* Plays the take on the real synthesiser, with this voice or ROM wave unless it is NULL. */
void take_play(const struct take *take, const struct patch *patch, const struct wave *rom_wave,
               int16_t samples[MAX_TAKE_FRAMES * 2]);
