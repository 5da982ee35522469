/* The values that make an MA-3 sound as a file's own chip does. */
#pragma once

#include "synth/channel.h"

uint8_t ma3_velocity(enum chip chip, uint8_t velocity);
uint8_t ma3_velocity_of_audio_track(const struct channel *channel);
uint8_t ma3_modulation(enum chip chip, uint8_t wheel);
