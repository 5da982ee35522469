/* Finds sounds in a loaded bank, else in the built-in one. A bank may be NULL. Real-time safe. */
#pragma once

#include "model/bank.h"

/*
 * The bank's patch for an address whose MSB is BANK_MELODIC or BANK_DRUMS: a loaded one, else the
 * General MIDI voice of that program or drum key. NULL for a drum key that has no sound.
 */
const struct patch *bank_patch(const struct smaf_bank *bank, struct patch_address address);

/* The wave of one of the bank's own PCM patches, or any patch's ROM wave. NULL if there is none. */
const struct wave *bank_wave(const struct smaf_bank *bank, const struct patch_pcm *pcm);
