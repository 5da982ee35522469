/*
 * Reads a reference folder, which docs/chip.md describes. Each function reports its own failure
 * and returns false.
 */
#pragma once

#include <smaf/document.h>

#include "tools/voicefit/distance.h"

/* A stretch of a probe that tests one thing. */
struct segment {
    uint32_t start_ms, end_ms;
};

/* NAME.mmf, the chip's sound for it in NAME.flac, and its segments in NAME.txt. */
struct probe {
    struct smaf_document *document;
    int16_t *samples; /* in stereo */
    int frames;
    struct segment *segments;
    int segment_count;
};

/* Call probe_free whether or not it succeeds. */
bool probe_load(struct probe *probe, const char *directory, const char *name);
void probe_free(struct probe *probe);

/* The band levels of a segment of stereo `samples`, which the caller frees. */
void segment_analyse(struct segment segment, const int16_t *samples, struct spectrogram levels[2]);

/* A folder's reference.npz: the band levels of each of its songs. */
struct song_levels;

struct song_levels *song_levels_open(const char *directory);
void song_levels_close(struct song_levels *songs);
bool song_levels_has(struct song_levels *songs, const char *name);

/* The caller frees `levels` if it succeeds. */
bool song_levels_read(struct song_levels *songs, const char *name, struct spectrogram levels[2]);
