#include "tests/unit/synth-fixture.h"

static double hertz_of(struct patch patch, uint8_t key)
{
    start(patch);
    press(key);
    return hertz(SMAF_RATE);
}

static double hertz_bent(uint8_t range, uint32_t bend)
{
    start(sine());
    control(CONTROL_RPN_MSB, 0);
    control(CONTROL_RPN_LSB, 0);
    control(CONTROL_DATA_MSB, range);
    press(69);
    SEND(.type = EVENT_BEND, .bend = bend);
    return hertz(SMAF_RATE);
}

TEST(pitch_has_ten_bits_and_an_octave)
{
    assert_near(hertz_of(sine(), 69), 439.45, 0.01);
    assert_near(hertz_of(sine(), 60), 261.47, 0.01);
    assert_near(hertz_of(sine(), 93), 1757.81, 0.01);
}

TEST(keys_above_114_drop_by_octaves)
{
    static const uint8_t cases[][2] = {{115, 103}, {120, 108}, {126, 114}, {127, 103}};

    for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
        start(sine());
        press(cases[i][0]);
        assert_near(hertz(200 * MS), 440 * exp2((cases[i][1] - 69) / 12.0), 8);
    }
}

TEST(multi_skips_11_13_and_14)
{
    static const double factors[] = {0.5, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 10, 12, 12, 15, 15};
    struct patch patch = sine();

    for (uint8_t multi = 0; multi < 16; multi++) {
        patch.operators[1].multi = multi;
        assert_near(hertz_of(patch, 45) / 109.863, factors[multi], 0.001);
    }
}

TEST(bo_moves_by_octaves)
{
    struct patch patch = sine();

    for (patch.bo = 0; patch.bo < 4; patch.bo++)
        assert_near(hertz_of(patch, 69), 878.906 / (1 << patch.bo), 0.01);
}

TEST(detune_grows_with_the_key_and_turns_round_at_4)
{
    struct patch patch = sine();

    patch.operators[1].dt = 3;
    assert_near(hertz_of(patch, 60) - hertz_of(sine(), 60), 0.32, 0.005);
    assert_near(hertz_of(patch, 96) - hertz_of(sine(), 96), 0.91, 0.005);
    patch.operators[1].dt = 5;
    assert_near(hertz_of(patch, 60) - hertz_of(sine(), 60), -0.09, 0.005);
}

TEST(bend_uses_seven_bits_and_a_ratio_in_512ths)
{
    assert_near(hertz_bent(2, 8192 + 127), 439.453, 0.01);
    assert_near(hertz_bent(2, 0), 439.453 * 456 / 512, 0.01);
    assert_near(hertz_bent(2, 16383), 439.453 * 574 / 512, 0.01);
    assert_near(hertz_bent(24, 12288), 439.453 * 2, 0.01);
    assert_near(hertz_bent(99, 0), 439.453 / 4, 0.01);
}

TEST(data_entry_after_an_nrpn_is_ignored)
{
    hertz_bent(12, 0);
    control(CONTROL_NRPN_LSB, 0);
    control(CONTROL_DATA_MSB, 1);
    assert_near(hertz(SMAF_RATE), 439.453 / 2, 0.01);
    control(CONTROL_RESET, 0);
    assert_near(hertz(SMAF_RATE), 439.453, 0.01);
}

TEST(a_drum_has_its_own_key_which_key_control_does_not_move)
{
    struct patch drum = sine();

    drum.address = (struct patch_address){.bank_msb = BANK_DRUMS, .note = 40};
    drum.key = 69;
    start(drum);
    control(CONTROL_BANK_MSB, BANK_DRUMS);
    SEND(.type = EVENT_PROGRAM);
    synth_transpose(chip, 0, 5);
    press(40);
    assert_near(hertz(SMAF_RATE), 439.45, 0.01);
}

TEST(key_control_moves_a_melody)
{
    start(sine());
    synth_transpose(chip, 0, 9);
    press(60);
    assert_near(hertz(SMAF_RATE), 439.45, 0.01);
    lift(60);
    render(10 * MS);
    assert_int_equal(synth_active_voices(chip), 0);
}

TEST(ma2_registers_key_and_tune_a_channel)
{
    struct patch patch = sine();

    patch.operators[1].rr = 1;
    start_chip(CHIP_MA2, 16, patch);
    SEND(.type = EVENT_REGISTER, .number = 0xB0, .value = 580 & 0xFF);
    assert_int_equal(synth_active_voices(chip), 0);
    SEND(.type = EVENT_REGISTER, .number = 0xC0, .value = 0x20 | 4 << 2 | 580 >> 8);
    assert_near(hertz(SMAF_RATE), 439.45, 0.01);
    SEND(.type = EVENT_REGISTER, .number = 0xB0, .value = 690 & 0xFF);
    assert_near(hertz(SMAF_RATE), 522.95, 0.01);

    /* Key-off, and an octave down: the release follows the pitch. */
    SEND(.type = EVENT_REGISTER, .number = 0xC0, .value = 3 << 2 | 690 >> 8);
    assert_near(hertz(SMAF_RATE), 261.47, 0.01);
    assert_true(peak_db(0) < -2);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(pitch_has_ten_bits_and_an_octave),
        cmocka_unit_test(keys_above_114_drop_by_octaves),
        cmocka_unit_test(multi_skips_11_13_and_14),
        cmocka_unit_test(bo_moves_by_octaves),
        cmocka_unit_test(detune_grows_with_the_key_and_turns_round_at_4),
        cmocka_unit_test(bend_uses_seven_bits_and_a_ratio_in_512ths),
        cmocka_unit_test(data_entry_after_an_nrpn_is_ignored),
        cmocka_unit_test(a_drum_has_its_own_key_which_key_control_does_not_move),
        cmocka_unit_test(key_control_moves_a_melody),
        cmocka_unit_test(ma2_registers_key_and_tune_a_channel),
    };
    return cmocka_run_group_tests(tests, NULL, stop_chip);
}
