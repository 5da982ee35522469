#include "synth/bank.h"

#include "synth/builtin/builtin.h"

static const struct patch *builtin_patch(struct patch_address address)
{
    if (address.bank_msb != BANK_DRUMS)
        return &builtin_programs[address.program % BUILTIN_PROGRAMS];
    if (address.note < BUILTIN_FIRST_DRUM || address.note > BUILTIN_LAST_DRUM)
        return NULL;
    return &builtin_drums[address.note - BUILTIN_FIRST_DRUM];
}

const struct patch *bank_patch(const struct smaf_bank *bank, struct patch_address address)
{
    const struct patch *patch = bank_loaded_patch(bank, address);

    if (patch)
        return patch;

    /* Where nothing is defined, the first bank or the first drum kit stands in. */
    address.bank_lsb = 0;
    if (address.bank_msb == BANK_DRUMS)
        address.program = 0;
    patch = bank_loaded_patch(bank, address);
    return patch ? patch : builtin_patch(address);
}

const struct wave *bank_wave(const struct smaf_bank *bank, const struct patch_pcm *pcm)
{
    if (pcm->rom)
        return pcm->wave < BANK_ROM_WAVES ? &builtin_waves[pcm->wave] : NULL;
    return bank && pcm->wave < WAVE_NUMBERS ? bank->waves[pcm->wave] : NULL;
}
