/*
 * The settings of the MA-7's two effect units. Their types and parameters are laid out as in
 * Yamaha's XG synthesisers, as far as the settings of real files show.
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#define EFFECT_PARAMETERS 16

enum effect_unit {
    UNIT_REVERB,
    UNIT_CHORUS,
    EFFECT_UNITS
};

struct effect_settings {
    uint8_t type;
    uint8_t parameters[EFFECT_PARAMETERS]; /* each 0-127 */
    uint8_t return_level;                  /* 0-127 */
    uint8_t to_reverb;                     /* how much of the chorus unit's output goes on, 0-127 */
};

/* Halls, rooms, stages and plates. */
static inline bool effect_is_reverb(const struct effect_settings *effect)
{
    return effect->type >= 0x01 && effect->type <= 0x04;
}

/* Chorus, celeste, flanger and symphonic. */
static inline bool effect_is_chorus(const struct effect_settings *effect)
{
    return effect->type >= 0x41 && effect->type <= 0x44;
}
