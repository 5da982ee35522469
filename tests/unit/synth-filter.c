/* The MA-5's filter, its noise and its controllers. */
#include <string.h>

#include "synth/kernels/kernel.h"
#include "tests/unit/synth-fixture.h"

#define FLAT_RESONANCE 4 /* the gain at the cutoff is 1 */
#define CUTOFF_477_HZ 6144
#define KEY_466_HZ 70
#define QUIET_TL 40 /* -30 dB, which leaves room for resonance */

static struct patch filtered(struct patch patch, uint16_t cutoff)
{
    patch.has_filter = true;
    patch.filter = (struct patch_filter){
        .on = true,
        .pcm_source = patch.is_pcm,
        .resonance = FLAT_RESONANCE,
        .cutoffs = {cutoff, cutoff, cutoff, cutoff, cutoff},
        .lfo_restart = true,
    };
    return patch;
}

static struct patch quiet_sine(uint16_t cutoff)
{
    struct patch patch = filtered(sine(), cutoff);

    patch.operators[1].tl = QUIET_TL;
    return patch;
}

static struct patch noise(void)
{
    return (struct patch){
        .address = {.bank_msb = BANK_MELODIC},
        .is_pcm = true,
        .operators = {{.ar = 15, .rr = 15, .tl = 16}},
        .pcm = {.rate_hz = 8000},
        .has_filter = true,
        .filter = {.noise = true},
    };
}

/* Half of the wave's height. The filter rounds down, so at a low cutoff its centre is below 0. */
static double swing_db(void)
{
    int32_t lowest = INT32_MAX, highest = INT32_MIN;

    render(20 * MS);
    for (size_t i = 0; i < 20 * MS; i++) {
        lowest = MIN(lowest, heard[2 * i]);
        highest = MAX(highest, heard[2 * i]);
    }
    return db_of((highest - lowest) / 2.0);
}

static double gain_db(struct patch patch, uint8_t key)
{
    start_chip(CHIP_MA5, 16, patch);
    press(key);
    render(100 * MS);
    return swing_db() + TOTAL_LEVEL_STEP_DB * patch.operators[1].tl;
}

TEST(it_falls_by_12_db_an_octave_above_the_cutoff)
{
    struct patch patch = filtered(sine(), CUTOFF_477_HZ);

    patch.operators[1].tl = 8;
    assert_near(gain_db(patch, KEY_466_HZ - 36), 0, 0.3);
    assert_near(gain_db(patch, KEY_466_HZ), 0.3, 0.5);
    assert_near(gain_db(patch, KEY_466_HZ + 24), -23, 0.7);
    assert_near(gain_db(patch, KEY_466_HZ + 36), -35, 1);
}

TEST(resonance_is_6_db_in_8_steps_and_controller_71_adds_to_it)
{
    struct patch patch = quiet_sine(CUTOFF_477_HZ - 24);

    patch.filter.resonance = FLAT_RESONANCE + 8;
    assert_near(gain_db(patch, KEY_466_HZ), 6, 0.5);
    control(CONTROL_RESONANCE, 64 + 16);
    render(100 * MS);
    assert_near(swing_db(), 12 - 30, 0.6);
}

TEST(the_cutoff_follows_keys_above_36_if_it_is_asked_to)
{
    struct patch patch = quiet_sine(CUTOFF_477_HZ - 42 * (KEY_466_HZ - 36));

    assert_true(gain_db(patch, KEY_466_HZ) < -20);
    patch.filter.key_follow = true;
    assert_near(gain_db(patch, KEY_466_HZ), 0.3, 0.7);
}

/* Rate 22 moves an octave in 33.5 ms, and each two rates double the speed. */
TEST(the_envelope_moves_in_straight_lines_and_key_off_starts_its_release)
{
    struct patch patch = filtered(sine(), CUTOFF_477_HZ);

    patch.operators[1].rr = 0;
    patch.filter.cutoffs[4] = CUTOFF_477_HZ - 1024;
    patch.filter.cutoffs[1] = patch.filter.cutoffs[2] = patch.filter.cutoffs[3] = 8184;
    patch.filter.rates[0] = 14;
    patch.filter.rates[3] = 22;
    start_chip(CHIP_MA5, 16, patch);
    press(KEY_466_HZ + 24);
    render((536 - 20) * MS); /* two octaves at rate 14 */
    assert_near(swing_db(), 0, 0.5);
    lift(KEY_466_HZ + 24);
    render(140 * MS); /* four at rate 22 */
    assert_near(swing_db(), -47.5, 1.5);
}

TEST(the_lfo_is_a_triangle_that_starts_rising)
{
    struct patch patch = filtered(sine(), CUTOFF_477_HZ);

    patch.filter.lfo_depth = 4; /* an octave each way */
    patch.filter.lfo_speed = 2; /* a cycle in 1365 ms */
    start_chip(CHIP_MA5, 16, patch);
    press(KEY_466_HZ + 24);
    render((341 - 10) * MS);
    assert_near(swing_db(), -10.5, 1);
    render((683 - 20) * MS);
    assert_near(swing_db(), -35, 1);
}

TEST(it_acts_only_on_the_kind_of_source_that_it_names)
{
    struct patch patch = quiet_sine(CUTOFF_477_HZ - 1024);

    patch.filter.pcm_source = true;
    assert_near(gain_db(patch, KEY_466_HZ + 24), 0, 0.2);
}

TEST(a_song_may_keep_it_to_one_channel_which_then_plays_one_note)
{
    start_chip(CHIP_MA5, 16, quiet_sine(CUTOFF_477_HZ - 1024));
    SEND(.type = EVENT_FILTER_CHANNEL, .number = 1);
    press(KEY_466_HZ + 24);
    assert_near(swing_db(), -30, 0.2);

    start_chip(CHIP_MA5, 16, quiet_sine(8184));
    SEND(.type = EVENT_FILTER_CHANNEL, .number = 0);
    press(57);
    press(69);
    assert_int_equal(synth_active_voices(chip), 1);
    render(10 * MS);
    assert_near(hertz(200 * MS), 439.45, 0.2);
}

TEST(a_voice_whose_filter_sticks_ends_without_a_click)
{
    struct patch patch = filtered(square(), 8184);

    patch.filter.cutoffs[4] = 0;
    patch.filter.rates[3] = 31;
    patch.operators[1].rr = 9;
    start_chip(CHIP_MA5, 16, patch);
    press(24);
    render(5 * MS);
    lift(24);
    render(50 * MS);
    assert_true(abs(heard[2 * (50 * MS - 1)]) > 100);
    render(1000 * MS);
    for (size_t i = 1; i < 1000 * MS; i++)
        assert_true(abs(heard[2 * i] - heard[2 * i - 2]) <= 16);
    assert_int_equal(synth_active_voices(chip), 0);
}

TEST(noise_needs_no_wave_and_is_the_chips_own_sequence)
{
    static const int expected[] = {7542, 16979, -27326, 20441, -19534, -27570};

    start_chip(CHIP_MA5, 16, noise());
    press(60);
    render(MS);
    for (size_t i = 0; i < ARRAY_SIZE(expected); i++)
        assert_near(heard[2 * (26 + i)], 1.005 * expected[i], 25);
}

TEST(an_operator_may_have_a_fixed_pitch)
{
    struct patch patch = filtered(sine(), 8184);

    patch.filter.fixed_pitches[1] = FIXED_PITCH_ON | 4 << 10 | 600;
    start_chip(CHIP_MA5, 16, patch);
    press(30);
    assert_near(hertz(500 * MS), 439.45, 0.2);
}

static void play_in_blocks(const struct kernel *kernel, size_t block, int32_t *out)
{
    struct patch patch = filtered(noise(), 5000);

    patch.filter.noise = patch.filter.lfo_random = true;
    patch.filter.lfo_depth = patch.filter.lfo_speed = 6;
    patch.filter.cutoffs[1] = 8000;
    patch.filter.rates[0] = 25;
    start_chip(CHIP_MA5, 16, patch);
    synth_use_kernel(chip, kernel);
    for (size_t part = 0; part < 4; part++, out += 2 * 5000) {
        (part % 2 ? lift : press)(60);
        for (size_t done = 0; done < 5000; done += block)
            synth_render(chip, out + 2 * done, MIN(block, 5000 - done));
    }
}

TEST(the_samples_are_the_same_for_every_kernel_and_size_of_block)
{
    static int32_t expected[2 * 20000];

    play_in_blocks(&kernel_c, 5000, expected);
    assert_true(abs(expected[2 * 4000]) > 0);
    for (size_t i = 0; kernel_available(i); i++) {
        play_in_blocks(kernel_available(i), 7, heard);
        assert_memory_equal(heard, expected, sizeof(expected));
    }
}

TEST(from_the_ma5_on_controller_15_is_the_range_of_the_next_bend)
{
    start_chip(CHIP_MA5, 16, sine());
    SEND(.type = EVENT_BEND, .bend = 16383);
    control(CONTROL_BEND_RANGE, 12);
    press(69);
    assert_near(hertz(500 * MS), 492.7, 0.3);
    control(CONTROL_RESET, 0);
    SEND(.type = EVENT_BEND, .bend = 16383);
    assert_near(hertz(500 * MS), 878.9, 0.3);

    start(sine());
    control(CONTROL_BEND_RANGE, 12);
    SEND(.type = EVENT_BEND, .bend = 16383);
    press(69);
    assert_near(hertz(500 * MS), 492.7, 0.3);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_falls_by_12_db_an_octave_above_the_cutoff),
        cmocka_unit_test(resonance_is_6_db_in_8_steps_and_controller_71_adds_to_it),
        cmocka_unit_test(the_cutoff_follows_keys_above_36_if_it_is_asked_to),
        cmocka_unit_test(the_envelope_moves_in_straight_lines_and_key_off_starts_its_release),
        cmocka_unit_test(the_lfo_is_a_triangle_that_starts_rising),
        cmocka_unit_test(it_acts_only_on_the_kind_of_source_that_it_names),
        cmocka_unit_test(a_song_may_keep_it_to_one_channel_which_then_plays_one_note),
        cmocka_unit_test(a_voice_whose_filter_sticks_ends_without_a_click),
        cmocka_unit_test(noise_needs_no_wave_and_is_the_chips_own_sequence),
        cmocka_unit_test(an_operator_may_have_a_fixed_pitch),
        cmocka_unit_test(the_samples_are_the_same_for_every_kernel_and_size_of_block),
        cmocka_unit_test(from_the_ma5_on_controller_15_is_the_range_of_the_next_bend),
    };
    return cmocka_run_group_tests(tests, NULL, stop_chip);
}
