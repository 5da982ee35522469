/* The inside of a bank: what has been laid over the built-in voices. */
#pragma once

#include <stddef.h>

#include "bank/bank.h"
#include "synth/event.h"

struct smaf_bank {
    struct patch *patches; /* in the order of their addresses, one for each */
    size_t patch_count, patch_capacity;
    struct wave *waves[WAVE_NUMBERS]; /* each is one block from malloc */
};

/* Makes room for `count` more patches. Returns 0 or -ENOMEM. */
int bank_reserve(struct smaf_bank *bank, size_t count);

/* Adds a patch in room that was reserved, or replaces the one at its address. */
void bank_put(struct smaf_bank *bank, const struct patch *patch);
