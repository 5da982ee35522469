#include "tests/unit/synth-fixture.h"

/* The strength of a key's pitch in the next half second, where a whole sine is 1. */
static double strength_of(double hz)
{
    double real = 0, imaginary = 0;

    render(500 * MS);
    for (int i = 0; i < 500 * MS; i++) {
        real += heard[2 * i] * cos(2 * M_PI * hz * i / SMAF_RATE);
        imaginary += heard[2 * i] * sin(2 * M_PI * hz * i / SMAF_RATE);
    }
    return hypot(real, imaginary) / (SMAF_RATE / 4.0) / 32768;
}

static struct patch slow(void)
{
    struct patch patch = square();

    patch.operators[1].ar = 4; /* 256 ms at key 69 */
    return patch;
}

static void press_from(uint8_t key, unsigned count)
{
    for (unsigned i = 0; i < count; i++)
        press((uint8_t)(key + i));
}

TEST(past_the_limit_the_oldest_note_gives_way)
{
    for (unsigned voices = 16; voices <= 32; voices += 16) {
        start_chip(CHIP_MA3, voices, sine());
        press(69);
        press_from(80, voices - 1);
        assert_near(strength_of(439.45), 1, 0.1);
        press(79);
        assert_int_equal(synth_active_voices(chip), voices);
        assert_near(strength_of(439.45), 0, 0.1);
    }
}

TEST(a_released_voice_is_taken_before_a_held_one)
{
    struct patch patch = sine();

    patch.operators[1].rr = 0;
    start(patch);
    press(69);
    press(57);
    lift(57);
    press_from(80, 15);
    assert_near(strength_of(439.45), 1, 0.1);
    assert_near(strength_of(219.73), 0, 0.1);
}

TEST(a_key_that_is_down_restarts_its_own_voice)
{
    start(slow());
    press(69);
    render(300 * MS);
    press(69);
    render(129 * MS);
    assert_int_equal(synth_active_voices(chip), 1);
    assert_near(db_at(128 * MS), -6.02, 0.02);
}

TEST(a_key_that_is_up_rings_on_beside_its_next_note)
{
    struct patch patch = sine();

    patch.operators[1].rr = 2;
    start(patch);
    press(69);
    render(MS);
    lift(69);
    press(69);
    assert_int_equal(synth_active_voices(chip), 2);
}

TEST(in_mono_mode_an_overlapping_note_is_legato)
{
    start(slow());
    control(CONTROL_MONO, 1);
    press(57);
    render(400 * MS);
    press(69);
    lift(57);
    assert_near(hertz(SMAF_RATE), 439.45, 0.05);
    assert_near(db_at(1), 0, 0.02);
    assert_int_equal(synth_active_voices(chip), 1);
}

TEST(in_mono_mode_a_repeated_key_ends_with_its_last_note)
{
    struct event on = {.type = EVENT_NOTE_ON, .number = 69, .value = 127, .gate_ms = 300};

    start(sine());
    control(CONTROL_MONO, 1);
    synth_send(chip, &on);
    synth_send(chip, &on);
    for (unsigned left = 2; left-- > 0;) {
        SEND(.type = EVENT_NOTE_OFF, .number = 69, .gate_ms = 300);
        render(10 * MS);
        assert_int_equal(synth_active_voices(chip), left);
    }
}

TEST(an_ma2_channel_has_one_voice)
{
    struct patch patch = sine();

    patch.operators[1].rr = 1;
    start_chip(CHIP_MA2, 16, patch);
    press(57);
    lift(57);
    press(69);
    assert_int_equal(synth_active_voices(chip), 1);
}

TEST(an_ma2_attack_starts_from_the_level_of_the_note_before)
{
    start_chip(CHIP_MA2, 16, slow());
    press(69);
    render(64 * MS);
    lift(69);
    press(69);
    render(65 * MS);
    assert_near(db_at(64 * MS), -6.02, 0.02);
}

TEST(the_32_voice_mode_has_no_legato)
{
    start_chip(CHIP_MA3, 32, sine());
    control(CONTROL_MONO, 1);
    press_from(60, 2);
    assert_int_equal(synth_active_voices(chip), 2);
}

TEST(the_32_voice_mode_refuses_a_patch_of_four_operators)
{
    struct patch silent = {.address = {.bank_msb = BANK_MELODIC}, .alg = 2};

    start_chip(CHIP_MA3, 32, sine());
    SEND(.type = EVENT_PATCH, .patch = &silent);
    press(69);
    assert_near(peak_db(0), 0, 0.02);
}

TEST(a_bank_is_selected_by_the_next_program_change)
{
    struct patch quiet = sine();

    quiet.address.bank_lsb = 1;
    quiet.operators[1].tl = 16;
    start(sine());
    SEND(.type = EVENT_PATCH, .patch = &quiet);
    control(CONTROL_BANK_MSB, BANK_MELODIC);
    control(CONTROL_BANK_LSB, 1);
    press(69);
    assert_near(peak_db(0), 0, 0.02);
    SEND(.type = EVENT_PROGRAM);
    press(69);
    assert_near(peak_db(0), -12, 0.02);
}

TEST(only_the_chips_reset_forgets_patches)
{
    struct patch silent = {.address = {.bank_msb = BANK_MELODIC}};

    start(silent);
    SEND(.type = EVENT_RESET, .number = RESET_GM);
    press(69);
    assert_true(peak_db(0) < -100);
    SEND(.type = EVENT_RESET, .number = RESET_CHIP);
    press(69);
    assert_true(peak_db(0) > -40);
}

TEST(all_notes_off_releases_only_its_channel)
{
    start(sine());
    press_from(60, 3);
    SEND(.type = EVENT_NOTE_ON, .channel = 1, .number = 69, .value = 127);
    control(CONTROL_NOTES_OFF, 0);
    render(10 * MS);
    assert_int_equal(synth_active_voices(chip), 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(past_the_limit_the_oldest_note_gives_way),
        cmocka_unit_test(a_released_voice_is_taken_before_a_held_one),
        cmocka_unit_test(a_key_that_is_down_restarts_its_own_voice),
        cmocka_unit_test(a_key_that_is_up_rings_on_beside_its_next_note),
        cmocka_unit_test(in_mono_mode_an_overlapping_note_is_legato),
        cmocka_unit_test(in_mono_mode_a_repeated_key_ends_with_its_last_note),
        cmocka_unit_test(an_ma2_channel_has_one_voice),
        cmocka_unit_test(an_ma2_attack_starts_from_the_level_of_the_note_before),
        cmocka_unit_test(the_32_voice_mode_has_no_legato),
        cmocka_unit_test(the_32_voice_mode_refuses_a_patch_of_four_operators),
        cmocka_unit_test(a_bank_is_selected_by_the_next_program_change),
        cmocka_unit_test(only_the_chips_reset_forgets_patches),
        cmocka_unit_test(all_notes_off_releases_only_its_channel),
    };
    return cmocka_run_group_tests(tests, NULL, stop_chip);
}
