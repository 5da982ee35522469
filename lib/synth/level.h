/* The laws of loudness: each turns MIDI values into a linear gain. */
#pragma once

#include <stdbool.h>

#include "model/event.h"

enum sound_kind {
    SOUND_FM,
    SOUND_PCM,
    SOUND_STREAM,
    SOUND_KINDS,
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

/* A send or a return of the MA-7's effects. */
float level_of_send(unsigned value);

uint8_t level_first_master_volume(enum chip chip);
uint8_t level_first_headroom(enum chip chip);

/* The master volume that is as loud as this one less the headroom. */
uint8_t level_with_headroom(unsigned master, unsigned headroom_half_db);

/* Velocity together with master volume, which each generation combines in its own way. */
float level_of_note(enum chip chip, enum sound_kind kind, unsigned velocity, unsigned master);
