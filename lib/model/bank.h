/* The inside of a bank: the patches and waves that were loaded over the built-in ones. */
#pragma once

#include <stddef.h>

#include <smaf/bank.h>

#include "base/remarks.h"
#include "model/event.h"

#define BANK_ROM_WAVES 7    /* the built-in drum waves, which any patch may use */
#define PATCH_NAME_BYTES 64 /* with the terminator */

struct patch_name {
    char text[PATCH_NAME_BYTES];
};

struct smaf_bank {
    struct patch *patches;    /* in the order of their addresses, one for each */
    struct patch_name *names; /* of those */
    size_t patch_count, patch_capacity, name_capacity;
    struct wave *waves[WAVE_NUMBERS]; /* each is one block from malloc */
    struct remarks warnings;          /* of the last load */
};

/* Makes room for `count` more patches. Returns 0 or -ENOMEM. */
int bank_reserve(struct smaf_bank *bank, size_t count);

/* Adds a patch, or replaces the one at its address. It cannot fail in room that was reserved. */
int bank_add(struct smaf_bank *bank, const struct patch *patch, const char *name,
             struct smaf_error *error);

/* Decodes a wave, which replaces any of its number. An unknown format is ADPCM, as on the chip. */
int bank_add_wave(struct smaf_bank *bank, unsigned number, unsigned format, const uint8_t *stored,
                  size_t size, struct smaf_error *error);

/* Warnings past LIMIT_WARNINGS are dropped. */
void bank_warn(struct smaf_bank *bank, const char *format, ...) PRINTF_LIKE(2, 3);

/* For a file of more than LIMIT_BANK_VOICES patches. Returns -EFBIG. */
int bank_too_large(struct smaf_error *error);

/* The patch that was loaded at exactly this address, or NULL. The bank may be NULL. */
const struct patch *bank_loaded_patch(const struct smaf_bank *bank, struct patch_address address);
