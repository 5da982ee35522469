/*
 * The distance of a sound from a reference: the mean difference of their band levels in dB, over
 * all cells that either puts within 50 dB of the reference's peak. A cell is one band of one
 * window.
 */
#pragma once

#include <stddef.h>

#include "tools/voicefit/spectrum.h"

#define FRAMES_PER_MS 48
#define PROBE_HOP_FRAMES (10 * FRAMES_PER_MS)
#define SONG_HOP_FRAMES (40 * FRAMES_PER_MS)

/* The band levels of one channel, in windows centred on frame 0 and on every hop after it. */
struct spectrogram {
    int hop_frames;
    int count;
    float (*db)[BANDS];
};

struct difference {
    double sum_db;
    long cells;           /* that either sound makes audible */
    long reference_cells; /* that the reference does */
};

/* Zeroed memory. It exits if there is none. */
void *allocate(size_t count, size_t size);

void spectrogram_init(struct spectrogram *spectrogram, int hop_frames, int count);
void spectrogram_free(struct spectrogram *spectrogram);

/* Analyses every `stride`th sample. Beyond its `frames`, the sound is silent. */
void spectrogram_analyse(struct spectrogram *spectrogram, const int16_t *samples, int stride,
                         int frames);

/* The level below which cells do not count, for a reference of so many channels. */
float spectrogram_floor_db(const struct spectrogram *channels, int count);

int spectrogram_audible_cells(const struct spectrogram *spectrogram, int window, float floor_db);

/* Adds one channel's cells to `difference`. */
void difference_add(struct difference *difference, const struct spectrogram *reference,
                    const struct spectrogram *ours, float floor_db);

/* The distance between two stereo sounds. */
float distance_db(const struct spectrogram reference[2], const struct spectrogram ours[2]);
