#include "model/bank.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/buffer.h"

int smaf_bank_new(struct smaf_bank **bank)
{
    *bank = calloc(1, sizeof(**bank));
    return *bank ? 0 : -ENOMEM;
}

void smaf_bank_free(struct smaf_bank *bank)
{
    if (!bank)
        return;
    for (unsigned i = 0; i < WAVE_NUMBERS; i++)
        free(bank->waves[i]);
    free(bank->patches);
    free(bank);
}

static int compare(const struct patch *patch, struct patch_address address)
{
    return memcmp(&patch->address, &address, sizeof(address));
}

/* Where the address is, or else where it would go. */
static size_t place_of(const struct smaf_bank *bank, struct patch_address address)
{
    size_t low = 0;
    size_t high = bank->patch_count;

    while (low < high) {
        size_t middle = (low + high) / 2;

        if (compare(&bank->patches[middle], address) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

const struct patch *bank_loaded_patch(const struct smaf_bank *bank, struct patch_address address)
{
    if (!bank)
        return NULL;
    size_t place = place_of(bank, address);
    if (place == bank->patch_count || compare(&bank->patches[place], address) != 0)
        return NULL;
    return &bank->patches[place];
}

int bank_reserve(struct smaf_bank *bank, size_t count)
{
    struct patch *patches = array_reserve(bank->patches, &bank->patch_capacity,
                                          bank->patch_count + count, sizeof(*patches));

    if (!patches)
        return -ENOMEM;
    bank->patches = patches;
    return 0;
}

void bank_put(struct smaf_bank *bank, const struct patch *patch)
{
    size_t place = place_of(bank, patch->address);

    if (!bank_loaded_patch(bank, patch->address)) {
        memmove(&bank->patches[place + 1], &bank->patches[place],
                (bank->patch_count - place) * sizeof(*patch));
        bank->patch_count++;
    }
    bank->patches[place] = *patch;
}
