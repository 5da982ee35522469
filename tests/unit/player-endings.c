/* How a pass ends: fades, ringing out, marked loops, and tracks that outlast the music. */
#include "tests/unit/player-fixture.h"

static struct test_playback *held_note(uint32_t stop_ms)
{
    struct test_playback *playback = playback_new(stop_ms);

    add_note(playback, 0, 0, 105, 5000);
    return playback;
}

static void assert_fades_to(const struct test_playback *playback, size_t end)
{
    int full = peak(playback, 0, end - 10 * MS, end - 5 * MS);

    assert_true(peak(playback, 0, end - 4 * MS, end - 3 * MS) > full * 95 / 100);
    assert_in_range(peak(playback, 0, end - MS, end), 1, full / 2);
    assert_in_range(peak(playback, 0, end - 1, end), 0, full / 100);
}

TEST(a_file_keeps_its_length_and_fades_only_at_the_end_of_its_last_pass)
{
    struct test_playback *playback = held_note(50);

    smaf_player_set_loops(playback_start(playback), 2, 0);
    assert_int_equal(play_to_end(playback), 100 * MS);
    assert_true(peak(playback, 0, 49 * MS, 50 * MS) > peak(playback, 0, 0, 40 * MS) * 95 / 100);
    assert_fades_to(playback, 100 * MS);
    playback_free(playback);
}

static struct test_playback *song_with_release(uint8_t release_rate)
{
    static struct patch patch = {.address = {.bank_msb = BANK_MELODIC}, .bo = 1, .alg = 1};
    struct test_playback *playback = playback_new(50);

    patch.operators[0] = (struct patch_operator){.ar = 15, .rr = release_rate, .multi = 1};
    playback->document->rings_out = true;
    add(playback, (struct event){.type = EVENT_PATCH, .patch = &patch});
    add_note(playback, 0, 0, 69, 5000);
    add_note(playback, 60, 1, 81, 5000);
    playback_start(playback);
    return playback;
}

TEST(a_song_rings_out_after_its_last_pass_until_it_is_silent)
{
    struct test_playback *playback = song_with_release(8);

    smaf_player_set_loops(playback->player, 2, 0);
    uint64_t length = smaf_player_length(playback->player);
    assert_int_equal(play_to_end(playback), length);
    assert_int_equal(notice_frame(playback, SMAF_EVENT_LOOP, 1, 0), 50 * MS);
    assert_int_equal(notice_frame(playback, SMAF_EVENT_NOTE_ON, ANY, 2), SIZE_MAX);
    assert_true(peak(playback, 0, 100 * MS, 110 * MS) > 10000);
    assert_in_range(peak(playback, 0, length - 40 * MS, length), 1, 20);
    assert_int_equal(smaf_player_position_ms(playback->player), 50);
    playback_free(playback);
}

TEST(a_song_that_would_ring_on_is_faded_out_after_three_seconds_at_any_speed)
{
    struct test_playback *playback = song_with_release(0);
    size_t length = 3100 * MS;

    smaf_player_set_speed(playback->player, 50);
    assert_int_equal(smaf_player_length(playback->player), length);
    smaf_player_seek_frame(playback->player, length - 500 * MS);
    assert_int_equal(play_to_end(playback), 500 * MS);
    assert_true(peak(playback, 0, 0, 10 * MS) > 10000);
    assert_in_range(peak(playback, 0, 490 * MS, 500 * MS), 1, 2000);
    playback_free(playback);
}

TEST(a_marked_loop_has_its_intro_and_its_ending_once)
{
    static const size_t starts_ms[] = {0, 20, 50, 80, 110};
    struct test_playback *playback = playback_new(60);

    playback->document->loop_start_ms = 20;
    playback->document->loop_end_ms = 50;
    add_note(playback, 0, 0, 60, 10);
    add_note(playback, 20, 0, 64, 10);
    add_note(playback, 50, 0, 67, 5);
    smaf_player_set_loops(playback_start(playback), 3, 0);
    assert_int_equal(smaf_player_length(playback->player), 120 * MS);
    assert_int_equal(play_to_end(playback), 120 * MS);
    for (unsigned i = 0; i < ARRAY_SIZE(starts_ms); i++)
        assert_int_equal(notice_frame(playback, SMAF_EVENT_NOTE_ON, ANY, i), starts_ms[i] * MS);
    assert_int_equal(notice_frame(playback, SMAF_EVENT_NOTE_ON, ANY, 5), SIZE_MAX);
    assert_int_equal(smaf_player_seek(playback->player, 0), 0);
    assert_int_equal(smaf_player_position_ms(playback->player), 0);
    playback_free(playback);
}

TEST(with_all_tracks_silence_follows_the_music_until_the_longest_ends)
{
    struct test_playback *playback = held_note(50);

    playback->document->end_ms = 80;
    add_note(playback, 60, 0, 60, 10);
    add(playback, (struct event){.time_ms = 70, .type = EVENT_USER});
    assert_int_equal(smaf_player_length(playback_start(playback)), 50 * MS);
    smaf_player_set_all_tracks(playback->player, true);
    smaf_player_set_loops(playback->player, 2, 0);
    assert_int_equal(play_to_end(playback), 160 * MS);
    assert_fades_to(playback, 50 * MS);
    assert_int_equal(peak(playback, 0, 50 * MS, 80 * MS), 0);
    assert_same_sound(playback, 0, playback, 80 * MS, 80 * MS);
    assert_int_equal(notice_frame(playback, SMAF_EVENT_USER, ANY, 1), 150 * MS);
    assert_int_equal(smaf_player_seek(playback->player, 65), 0);
    assert_int_equal(play_to_end(playback), 175 * MS);
    assert_int_equal(peak(playback, 0, 160 * MS, 175 * MS), 0);
    assert_int_equal(notice_frame(playback, SMAF_EVENT_USER, ANY, 2), 165 * MS);
    playback_free(playback);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_file_keeps_its_length_and_fades_only_at_the_end_of_its_last_pass),
        cmocka_unit_test(a_song_rings_out_after_its_last_pass_until_it_is_silent),
        cmocka_unit_test(a_song_that_would_ring_on_is_faded_out_after_three_seconds_at_any_speed),
        cmocka_unit_test(a_marked_loop_has_its_intro_and_its_ending_once),
        cmocka_unit_test(with_all_tracks_silence_follows_the_music_until_the_longest_ends),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
