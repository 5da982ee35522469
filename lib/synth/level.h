/* The laws of loudness: each turns MIDI values into a linear gain. */
#pragma once

#include <stdbool.h>

#include "model/event.h"

enum sound_kind {
    SOUND_FM,
    SOUND_PCM,
    SOUND_STREAM
};

struct stereo {
    float left, right;
};

float level_of_db(double db);

/* `master` is as much of the master volume as goes through the channel. */
float level_of_channel(unsigned volume, unsigned expression, unsigned master);

/* The volume of an audio track. */
float level_of_wave_volume(unsigned value);

struct stereo level_of_pan(unsigned value);

/* A voice's own PANPOT, 0-31. */
struct stereo level_of_panpot(unsigned panpot);

uint8_t level_first_master_volume(enum chip chip);

/* Velocity together with master volume, which each generation combines in its own way. */
float level_of_note(enum chip chip, enum sound_kind kind, unsigned velocity, unsigned master);
