#include <string.h>

#include "tests/unit/synth-fixture.h"

static double settled_db(unsigned side)
{
    render(50 * MS);
    return peak_db(side);
}

static double controlled_db(enum controller number, uint8_t value, unsigned side)
{
    start(square());
    press(69);
    control(number, value);
    return settled_db(side);
}

static double note_db(enum chip generation, uint8_t master, uint8_t velocity)
{
    start_chip(generation, 16, square());
    SEND(.type = EVENT_MASTER_VOLUME, .value = master);
    SEND(.type = EVENT_NOTE_ON, .number = 69, .value = velocity);
    return settled_db(0);
}

static double default_db(enum chip generation)
{
    start_as_reset(generation, 16, square());
    press(69);
    return peak_db(1);
}

TEST(volume_and_expression_have_32_steps)
{
    static const struct {
        uint8_t value;
        double db;
    } steps[] = {{4, -48.2}, {8, -42.5},  {62, -12.2},  {63, -11.1},
                 {99, -4.3}, {100, -3.6}, {125, -0.55}, {126, 0}};

    for (size_t i = 0; i < ARRAY_SIZE(steps); i++) {
        assert_near(controlled_db(CONTROL_VOLUME, steps[i].value, 0), steps[i].db, 0.1);
        assert_near(controlled_db(CONTROL_EXPRESSION, steps[i].value, 0), steps[i].db, 0.1);
    }
    assert_true(controlled_db(CONTROL_VOLUME, 3, 0) < -100);
}

TEST(volume_and_expression_are_added_before_they_are_rounded)
{
    controlled_db(CONTROL_VOLUME, 64, 0);
    control(CONTROL_EXPRESSION, 64);
    assert_near(settled_db(0), -22.4, 0.1);
}

TEST(pan_keeps_the_power_and_has_two_centre_steps)
{
    assert_near(controlled_db(CONTROL_PAN, 60, 0), -3.01, 0.02);
    assert_near(controlled_db(CONTROL_PAN, 67, 0), -3.01, 0.02);
    assert_near(controlled_db(CONTROL_PAN, 20, 1), -11.73, 0.02);
    assert_near(controlled_db(CONTROL_PAN, 20, 0), -0.3, 0.02);
    assert_true(controlled_db(CONTROL_PAN, 124, 0) < -100);
}

TEST(pe_puts_the_voices_pan_in_place_of_the_channels)
{
    struct patch patch = square();

    patch.pe = true;
    patch.panpot = 27;
    start(patch);
    press(69);
    assert_near(peak_db(0), -14, 0.02);
    assert_near(peak_db(1), 0, 0.02);
}

TEST(a_channel_glides_at_2_25_db_a_millisecond_even_under_a_new_note)
{
    start(square());
    control(CONTROL_VOLUME, 40);
    render(2 * MS);
    press(69);
    render(10 * MS);
    assert_near(db_at(1), -4.5, 0.02);
    assert_near(db_at(32), -6, 0.02);
    assert_near(db_at(4 * MS), -13.5, 0.02);
    assert_near(db_at(9 * MS), -18.81, 0.02);
}

TEST(the_ma3_adds_velocity_and_master_volume_and_then_rounds)
{
    assert_near(note_db(CHIP_MA3, 127, 70), -5, 0.02);
    assert_near(note_db(CHIP_MA3, 76, 127), -8, 0.02);
    assert_near(note_db(CHIP_MA3, 76, 90), -11, 0.02);
    assert_near(note_db(CHIP_MA3, 45, 10), -37, 0.05);
}

TEST(the_ma5_squares_velocity_and_puts_master_volume_on_the_channel)
{
    assert_near(note_db(CHIP_MA5, 127, 70), -10, 0.02);
    assert_near(note_db(CHIP_MA5, 45, 127), -17.27, 0.05);
    control(CONTROL_VOLUME, 64);
    assert_near(settled_db(0), -29.7, 0.05);
}

TEST(each_generation_starts_at_its_own_level)
{
    assert_near(default_db(CHIP_MA1), -14.6, 0.1);
    assert_near(default_db(CHIP_MA2), -6.6, 0.1);
    assert_near(default_db(CHIP_MA3), -24.1, 0.1);
    assert_near(default_db(CHIP_PHRASE), -10.4, 0.1);
}

TEST(universal_master_volume_starts_at_100)
{
    start(square());
    press(69);
    SEND(.type = EVENT_MASTER_VOLUME, .number = MASTER_VOLUME_UNIVERSAL, .value = 50);
    assert_near(peak_db(0), -12.04, 0.02);
}

/* A note with a slow attack and decay, whose channel is at `volume` for its first `quiet_ms`. */
static void play_turned_up(struct patch patch, uint8_t volume, size_t quiet_ms)
{
    static const int16_t samples[] = {0, 4000, 8000, -8000, -4000};
    static const struct wave wave = {samples, ARRAY_SIZE(samples), .channels = 1};

    patch.operators[0] = (struct patch_operator){.ar = 5, .dr = 2, .sl = 9, .tl = 12, .multi = 3};
    patch.operators[1].dr = 3;
    patch.operators[1].sl = 9;
    start(patch);
    SEND(.type = EVENT_WAVE, .wave = &wave);
    control(CONTROL_VOLUME, volume);
    render(100 * MS);
    press(69);
    render(quiet_ms * MS);
    control(CONTROL_VOLUME, 127);
    render(50 * MS);
    render(100 * MS);
}

TEST(a_voice_that_is_too_soft_to_render_keeps_its_time)
{
    static int32_t expected[2 * 100 * MS];
    struct patch patches[] = {sine(), sine()};

    patches[1].is_pcm = true;
    patches[1].pcm = (struct patch_pcm){.rate_hz = 7000, .end = 5};
    for (size_t i = 0; i < ARRAY_SIZE(patches); i++) {
        for (size_t quiet_ms = 7; quiet_ms < 1000; quiet_ms *= 3) {
            play_turned_up(patches[i], 127, quiet_ms);
            memcpy(expected, heard, sizeof(expected));
            assert_true(peak_db(0) > -40);
            play_turned_up(patches[i], 0, quiet_ms);
            for (size_t k = 0; k < ARRAY_SIZE(expected); k++)
                assert_near(heard[k], expected[k], 2);
        }
    }
}

TEST(the_sum_is_not_clipped)
{
    start(square());
    press(69);
    press(57);
    assert_near(peak_db(0), 6.02, 0.02);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(volume_and_expression_have_32_steps),
        cmocka_unit_test(volume_and_expression_are_added_before_they_are_rounded),
        cmocka_unit_test(pan_keeps_the_power_and_has_two_centre_steps),
        cmocka_unit_test(pe_puts_the_voices_pan_in_place_of_the_channels),
        cmocka_unit_test(a_channel_glides_at_2_25_db_a_millisecond_even_under_a_new_note),
        cmocka_unit_test(the_ma3_adds_velocity_and_master_volume_and_then_rounds),
        cmocka_unit_test(the_ma5_squares_velocity_and_puts_master_volume_on_the_channel),
        cmocka_unit_test(each_generation_starts_at_its_own_level),
        cmocka_unit_test(universal_master_volume_starts_at_100),
        cmocka_unit_test(a_voice_that_is_too_soft_to_render_keeps_its_time),
        cmocka_unit_test(the_sum_is_not_clipped),
    };
    return cmocka_run_group_tests(tests, NULL, stop_chip);
}
