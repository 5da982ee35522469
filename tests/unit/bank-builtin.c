#include <stdlib.h>

#include "base/macros.h"
#include "synth/builtin/builtin.h"
#include "synth/synth.h"
#include "tests/support/unit.h"

#define BLOCK_FRAMES (SMAF_RATE / 10)
#define AUDIBLE 100

static int32_t peak_of_block(struct synth *synth)
{
    int32_t samples[BLOCK_FRAMES * 2];
    int32_t peak = 0;

    synth_render(synth, samples, BLOCK_FRAMES);
    for (size_t i = 0; i < ARRAY_SIZE(samples); i++)
        peak = MAX(peak, abs(samples[i]));
    return peak;
}

static void assert_sounds_and_dies_away(unsigned fm_voices, uint8_t channel, uint8_t program,
                                        uint8_t key)
{
    struct synth *synth = synth_new(&(struct synth_config){CHIP_MA3, fm_voices, NULL});
    int32_t peak = 0;

    synth_send(synth, &(struct event){.type = EVENT_MASTER_VOLUME, .value = 127});
    synth_send(synth, &(struct event){0, EVENT_PROGRAM, channel, program, 0, .gate_ms = 0});
    synth_send(synth, &(struct event){0, EVENT_NOTE_ON, channel, key, 127, .gate_ms = 0});
    for (int block = 0; block < 10 && peak <= AUDIBLE; block++)
        peak = peak_of_block(synth);
    if (peak <= AUDIBLE)
        fail_msg("program %d, key %d is silent", program, key);

    synth_send(synth, &(struct event){0, EVENT_NOTE_OFF, channel, key, 0, .gate_ms = 0});
    for (int block = 0; block < 300 && peak > AUDIBLE; block++)
        peak = peak_of_block(synth);
    if (peak > AUDIBLE)
        fail_msg("program %d, key %d never ends", program, key);
    synth_free(synth);
}

TEST(every_program_sounds_and_dies_away_in_both_voice_modes)
{
    for (uint8_t program = 0; program < BUILTIN_PROGRAMS; program++) {
        assert_sounds_and_dies_away(16, 0, program, 60);
        assert_sounds_and_dies_away(32, 0, program, 60);
    }
}

TEST(every_drum_sounds_and_dies_away_in_both_voice_modes)
{
    for (uint8_t key = 24; key <= 84; key++) {
        assert_sounds_and_dies_away(16, MIDI_DRUM_CHANNEL, 0, key);
        assert_sounds_and_dies_away(32, MIDI_DRUM_CHANNEL, 0, key);
    }
}

TEST(keys_outside_the_kit_have_no_voice)
{
    assert_null(bank_patch(NULL, (struct patch_address){BANK_DRUMS, 0, 0, 23}));
    assert_null(bank_patch(NULL, (struct patch_address){BANK_DRUMS, 0, 0, 85}));
}

TEST(the_rom_waves_reach_the_end_points_that_files_give)
{
    static const unsigned ends[BANK_ROM_WAVES] = {937, 2971, 3525, 1239, 3323, 4800, 5595};

    for (uint8_t i = 0; i < BANK_ROM_WAVES; i++)
        assert_int_equal(bank_wave(NULL, &(struct patch_pcm){.rom = true, .wave = i})->frames,
                         ends[i] + 1);
    assert_null(bank_wave(NULL, &(struct patch_pcm){.rom = true, .wave = BANK_ROM_WAVES}));
}

TEST(a_rom_wave_that_is_held_at_its_end_is_silent_there)
{
    static const unsigned held[] = {0, 1, 3, 4};

    for (size_t i = 0; i < ARRAY_SIZE(held); i++) {
        const struct wave *wave = &builtin_waves[held[i]];

        assert_int_equal(wave->samples[wave->frames - 1], 0);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_program_sounds_and_dies_away_in_both_voice_modes),
        cmocka_unit_test(every_drum_sounds_and_dies_away_in_both_voice_modes),
        cmocka_unit_test(keys_outside_the_kit_have_no_voice),
        cmocka_unit_test(the_rom_waves_reach_the_end_points_that_files_give),
        cmocka_unit_test(a_rom_wave_that_is_held_at_its_end_is_silent_there),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
