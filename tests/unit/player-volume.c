#include <math.h>

#include "player/fader.h"
#include "tests/unit/player-fixture.h"

/* Four notes that together pass full scale. */
static struct test_playback *too_loud(void)
{
    struct test_playback *playback = playback_new(100);

    for (uint8_t i = 0; i < 4; i++)
        add_note(playback, 0, i % 2, 60 + i, 100);
    playback_start(playback);
    return playback;
}

TEST(volume_acts_before_saturation)
{
    static float floats[100 * MS * 2];
    struct test_playback *exact = too_loud();
    struct test_playback *full = too_loud();
    struct test_playback *quiet = too_loud();

    smaf_player_set_volume(quiet->player, 0.25F, 0);
    assert_int_equal(smaf_player_render_float(exact->player, floats, 200 * MS), 100 * MS);
    play_to_end(full);
    play_to_end(quiet);
    assert_int_equal(peak(full, 0, 0, 100 * MS), 32768);
    assert_true(peak(quiet, 0, 0, 100 * MS) > 32768 / 4);
    for (size_t i = 0; i < ARRAY_SIZE(floats); i++) {
        assert_int_equal(full->samples[i], CLAMP(lrintf(floats[i] * 32768), -32768, 32767));
        assert_int_equal(quiet->samples[i], lrintf(floats[i] * 8192));
    }
    playback_free(exact);
    playback_free(full);
    playback_free(quiet);
}

TEST(a_ramp_is_straight_and_turns_from_where_it_is)
{
    const int32_t sum[] = {800, 800, 800, 800, 800, 800, 800, 800};
    const int16_t falling[] = {800, 800, 700, 700, 600, 600, 500, 500};
    const int16_t rising[] = {400, 400, 600, 600, 800, 800, 800, 800};
    int16_t out[ARRAY_SIZE(sum)];
    struct fader fader;

    fader_init(&fader);
    ramp_start(&fader.volume, 0, 8);
    fader_to_int16(&fader, sum, out, 4);
    assert_memory_equal(out, falling, sizeof(out));
    ramp_start(&fader.volume, 1, 2);
    fader_to_int16(&fader, sum, out, 4);
    assert_memory_equal(out, rising, sizeof(out));
}

TEST(pan_turns_the_other_side_down_and_glides_once_playing)
{
    struct test_playback *playback = too_loud();

    smaf_player_set_volume(playback->player, 0.1F, 0);
    smaf_player_set_pan(playback->player, -1);
    play(playback, 50 * MS);
    smaf_player_set_pan(playback->player, 1);
    play_to_end(playback);
    assert_int_equal(peak(playback, 1, 0, 50 * MS), 0);
    assert_true(peak(playback, 0, 50 * MS, 52 * MS) > 1000);
    assert_int_equal(peak(playback, 0, 55 * MS, 100 * MS), 0);
    assert_true(peak(playback, 1, 55 * MS, 100 * MS) > 1000);
    playback_free(playback);
}

TEST(a_gain_that_is_not_a_number_is_silence)
{
    struct test_playback *playback = too_loud();

    smaf_player_set_volume(playback->player, NAN, 0);
    assert_int_equal(peak(playback, 0, 0, play_to_end(playback)), 0);
    playback_free(playback);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(volume_acts_before_saturation),
        cmocka_unit_test(a_ramp_is_straight_and_turns_from_where_it_is),
        cmocka_unit_test(pan_turns_the_other_side_down_and_glides_once_playing),
        cmocka_unit_test(a_gain_that_is_not_a_number_is_silence),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
