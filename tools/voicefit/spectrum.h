/* The levels that the distance compares: 48 bands of a Hann window of 2048 samples. */
#pragma once

#include "tools/voicefit/lanes.h"

#define WINDOW 2048
#define BANDS 48
#define SILENCE_DB (-120.0F)

/* A full-scale sine reads about 0. */
struct levels {
    floats db[BANDS];
};

/* Call it once, first. */
void spectrum_prepare(void);

/* It uses the samples as its workspace, and adds the power of `background` unless it is NULL. */
void spectrum_levels(floats samples[WINDOW], const struct levels *background,
                     struct levels *levels);
