/* The inside of a bank: the patches and waves that were loaded over the built-in ones. */
#pragma once

#include <stddef.h>

#include <smaf/bank.h>

#include "model/event.h"

#define BANK_ROM_WAVES 7 /* the built-in drum waves, which any patch may use */

struct smaf_bank {
    struct patch *patches; /* in the order of their addresses, one for each */
    size_t patch_count, patch_capacity;
    struct wave *waves[WAVE_NUMBERS]; /* each is one block from malloc */
};

/* Makes room for `count` more patches. Returns 0 or -ENOMEM. */
int bank_reserve(struct smaf_bank *bank, size_t count);

/* Adds a patch in room that was reserved, or replaces the one at its address. */
void bank_put(struct smaf_bank *bank, const struct patch *patch);

/* The patch that was loaded at exactly this address, or NULL. The bank may be NULL. */
const struct patch *bank_loaded_patch(const struct smaf_bank *bank, struct patch_address address);
