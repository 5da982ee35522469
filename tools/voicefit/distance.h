/*
 * The distance of a sound from a take: the mean difference of their band levels in dB, over all
 * that either puts within 50 dB of the take's peak.
 */
#pragma once

#include "tools/voicefit/probe.h"
#include "tools/voicefit/spectrum.h"

#define HOP_FRAMES (10 * FRAMES_PER_MS)
#define MAX_TAKE_BATCHES (MAX_TAKE_FRAMES / HOP_FRAMES / WIDTH + 1)

/* A take's levels at every hop, in its louder channel. The other differs only by the pan. */
struct reference {
    const struct take *take;
    int channel;
    float floor_db;
    int audible_frames; /* from the take's start */
    int batch_count;
    struct levels levels[MAX_TAKE_BATCHES];
};

void reference_init(struct reference *reference, const struct take *take);

/* Puts the window around a frame of one channel into a lane. Beyond the sound it has zeros. */
void window_fill(floats window[WINDOW], int lane, const int16_t *samples, int frames, int centre);

/*
 * Each lane's sum of differences, with `gain_db` added to ours. A search divides this by the cells
 * that the take alone makes audible, so that it cannot dilute its errors with faint noise.
 */
floats levels_difference(const struct levels *theirs, const struct levels *ours, floats floor_db,
                         float gain_db);
floats levels_audible_cells(const struct levels *levels, floats floor_db);

/* Plays the take as take_play does, and measures that. */
float reference_distance(const struct reference *reference, const struct patch *patch,
                         const struct wave *rom_wave);
