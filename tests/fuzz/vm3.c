/* A voice bank, and then a note on each of its first voices. */
#include "base/macros.h"
#include "synth/bank.h"
#include "synth/synth.h"
#include "tests/fuzz/fuzz.h"

#define PLAYED_VOICES 8
#define NOTE_FRAMES 128

static void play_voice(struct synth *synth, struct patch_address address)
{
    const struct event events[] = {
        {.type = EVENT_CONTROL, .number = CONTROL_BANK_MSB, .value = address.bank_msb},
        {.type = EVENT_CONTROL, .number = CONTROL_BANK_LSB, .value = address.bank_lsb & 0x7F},
        {.type = EVENT_PROGRAM, .number = address.program & 0x7F},
        {.type = EVENT_NOTE_ON, .number = address.note ? address.note & 0x7F : 96, .value = 100},
    };
    int32_t samples[NOTE_FRAMES * 2];
    for (size_t i = 0; i < ARRAY_SIZE(events); i++)
        synth_send(synth, &events[i]);
    synth_render(synth, samples, NOTE_FRAMES);
}

static void play_voices(const struct smaf_bank *bank)
{
    struct synth *synth =
        synth_new(&(struct synth_config){.chip = CHIP_MA3, .fm_voices = 16, .bank = bank});
    for (size_t i = 0; synth && i < MIN(bank->patch_count, PLAYED_VOICES); i++)
        play_voice(synth, bank->patches[i].address);
    synth_free(synth);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct smaf_bank *bank;
    struct smaf_error error;
    if (smaf_bank_new(&bank) < 0)
        return 0;
    if (smaf_bank_load(bank, data, size, &error) < 0)
        fuzz_check_line(error.message);
    else
        play_voices(bank);
    smaf_bank_free(bank);
    return 0;
}
