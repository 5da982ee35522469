#include "tests/unit/synth-fixture.h"

static struct patch shaped(struct patch_operator envelope)
{
    struct patch patch = square();

    envelope.ws = patch.operators[1].ws;
    envelope.multi = 1;
    patch.operators[1] = envelope;
    return patch;
}

#define SHAPED(...) shaped((struct patch_operator){__VA_ARGS__})

static double fall_db_a_second(void)
{
    render(100 * MS + 10);
    return (db_at(5) - db_at(100 * MS + 5)) * 10;
}

static double fall_of(struct patch patch, uint8_t key)
{
    start(patch);
    press(key);
    return fall_db_a_second();
}

static double level_of(struct patch patch, uint8_t key)
{
    start(patch);
    press(key);
    render(100 * MS);
    return peak_db(0);
}

TEST(the_attack_is_linear_and_halves_with_each_step)
{
    for (uint8_t ar = 2; ar < 10; ar++) {
        size_t frames = (size_t)2048 * MS >> (ar - 1);

        start(SHAPED(.ar = ar));
        press(69);
        render(frames + 1);
        assert_near(db_at(frames / 4), -12.04, 0.02);
        assert_near(db_at(frames), 0, 0.02);
    }
}

TEST(attack_15_takes_one_frame_and_0_never_starts)
{
    start(SHAPED(.ar = 15));
    press(20);
    render(2);
    assert_int_equal(heard[0], 0);
    assert_near(db_at(1), 0, 0.01);
    assert_true(level_of(SHAPED(.ar = 0), 69) < -100);
}

TEST(decay_sustain_and_release_fall_alike)
{
    for (uint8_t rate = 2; rate < 8; rate++) {
        double expected = 26.79 * exp2(rate - 4);

        assert_near(fall_of(SHAPED(.ar = 15, .dr = rate, .sl = 15), 69), expected, expected / 200);
        assert_near(fall_of(SHAPED(.ar = 15, .sr = rate), 69), expected, expected / 200);
        assert_near(fall_of(SHAPED(.ar = 15, .rr = rate), 69), 0, 0.01);
        lift(69);
        assert_near(fall_db_a_second(), expected, expected / 200);
    }
}

TEST(the_sustain_level_is_3_db_a_step_and_15_is_silence)
{
    for (uint8_t sl = 1; sl < 15; sl++)
        assert_near(level_of(SHAPED(.ar = 15, .dr = 9, .sl = sl), 69), -3.0 * sl, 0.1);
    level_of(SHAPED(.ar = 15, .dr = 10, .sl = 15), 69);
    assert_int_equal(synth_active_voices(chip), 0);
}

TEST(a_decay_rate_of_0_never_reaches_the_sustain)
{
    assert_near(fall_of(SHAPED(.ar = 15, .sl = 4, .sr = 6), 69), 0, 0.01);
}

TEST(rates_rise_with_the_key_and_more_so_with_ksr)
{
    assert_near(fall_of(SHAPED(.ar = 15, .sr = 4), 33), 17.86, 0.1);
    assert_near(fall_of(SHAPED(.ar = 15, .sr = 4), 93), 31.25, 0.1);
    assert_near(fall_of(SHAPED(.ar = 15, .sr = 4, .ksr = true), 69), 89.29, 0.2);
}

TEST(bo_moves_the_key_scaling_with_the_pitch)
{
    struct patch patch = SHAPED(.ar = 15, .sr = 4, .ksr = true);

    patch.bo = 0;
    assert_near(fall_of(patch, 57), 89.29, 0.2);
}

TEST(total_level_is_three_quarters_of_a_db_a_step)
{
    for (uint8_t tl = 0; tl < 64; tl += 9)
        assert_near(level_of(SHAPED(.ar = 15, .tl = tl), 69), -0.75 * tl, 0.05);
}

TEST(ksl_takes_3_or_1_5_or_6_db_an_octave)
{
    assert_near(level_of(SHAPED(.ar = 15, .ksl = 3), 30), 0, 0.02);
    assert_near(level_of(SHAPED(.ar = 15, .ksl = 1), 69), -9.75, 0.02);
    assert_near(level_of(SHAPED(.ar = 15, .ksl = 1), 81), -12.75, 0.02);
    assert_near(level_of(SHAPED(.ar = 15, .ksl = 2), 69), -4.875, 0.02);
    assert_near(level_of(SHAPED(.ar = 15, .ksl = 3), 69), -19.5, 0.02);
}

TEST(key_off_in_the_attack_releases_from_that_level)
{
    start(SHAPED(.ar = 4, .rr = 4));
    press(69);
    render(128 * MS);
    lift(69);
    assert_near(fall_db_a_second(), 26.79, 0.1);
    assert_near(db_at(0), -6.02, 0.02);
}

TEST(xof_ignores_key_off_but_not_all_sound_off)
{
    level_of(SHAPED(.ar = 15, .rr = 15, .xof = true), 69);
    lift(69);
    assert_near(fall_db_a_second(), 0, 0.01);
    control(CONTROL_SOUND_OFF, 0);
    assert_int_equal(synth_active_voices(chip), 0);
}

TEST(the_damper_holds_only_operators_with_sus)
{
    for (int sus = 0; sus < 2; sus++) {
        level_of(SHAPED(.ar = 15, .rr = 4, .sus = sus), 69);
        control(CONTROL_DAMPER, 127);
        lift(69);
        assert_near(fall_db_a_second(), sus ? 0 : 26.79, 0.1);
        control(CONTROL_DAMPER, 0);
        assert_near(fall_db_a_second(), 26.79, 0.1);
    }
}

TEST(silencing_fades_even_a_voice_that_would_never_end)
{
    level_of(SHAPED(.ar = 15, .xof = true), 69);
    synth_silence(chip);
    render(5 * MS);
    assert_near(db_at(1), -0.76, 0.02);
    assert_int_equal(synth_active_voices(chip), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_attack_is_linear_and_halves_with_each_step),
        cmocka_unit_test(attack_15_takes_one_frame_and_0_never_starts),
        cmocka_unit_test(decay_sustain_and_release_fall_alike),
        cmocka_unit_test(the_sustain_level_is_3_db_a_step_and_15_is_silence),
        cmocka_unit_test(a_decay_rate_of_0_never_reaches_the_sustain),
        cmocka_unit_test(rates_rise_with_the_key_and_more_so_with_ksr),
        cmocka_unit_test(bo_moves_the_key_scaling_with_the_pitch),
        cmocka_unit_test(total_level_is_three_quarters_of_a_db_a_step),
        cmocka_unit_test(ksl_takes_3_or_1_5_or_6_db_an_octave),
        cmocka_unit_test(key_off_in_the_attack_releases_from_that_level),
        cmocka_unit_test(xof_ignores_key_off_but_not_all_sound_off),
        cmocka_unit_test(the_damper_holds_only_operators_with_sus),
        cmocka_unit_test(silencing_fades_even_a_voice_that_would_never_end),
    };
    return cmocka_run_group_tests(tests, NULL, stop_chip);
}
