#include "bank/bank.h"

#include <errno.h>
#include <stdlib.h>

#include "bank/builtin.h"

struct smaf_bank {
    int unused;
};

int smaf_bank_new(struct smaf_bank **bank)
{
    *bank = calloc(1, sizeof(**bank));
    return *bank ? 0 : -ENOMEM;
}

void smaf_bank_free(struct smaf_bank *bank)
{
    free(bank);
}

const struct patch *bank_patch(const struct smaf_bank *bank, struct patch_address address,
                               bool two_operators)
{
    (void)bank;
    (void)two_operators;
    if (address.bank_msb != BANK_DRUMS)
        return &builtin_programs[address.program % BUILTIN_PROGRAMS];
    if (address.note < BUILTIN_FIRST_DRUM || address.note > BUILTIN_LAST_DRUM)
        return NULL;
    return &builtin_drums[address.note - BUILTIN_FIRST_DRUM];
}

const struct wave *bank_wave(const struct smaf_bank *bank, const struct patch_pcm *pcm)
{
    (void)bank;
    return pcm->rom && pcm->wave < BANK_ROM_WAVES ? &builtin_waves[pcm->wave] : NULL;
}
