#include <errno.h>

#include "tests/unit/player-fixture.h"

static size_t first_sound(const struct test_playback *playback)
{
    size_t frame = 0;

    while (frame < playback->frames && playback->samples[frame * 2] == 0)
        frame++;
    return frame;
}

static struct test_playback *one_note(uint32_t stop_ms, uint32_t time_ms, uint32_t gate_ms)
{
    struct test_playback *playback = playback_new(stop_ms);

    add_note(playback, time_ms, 0, 69, gate_ms);
    return playback;
}

TEST(a_note_starts_on_its_own_frame)
{
    struct test_playback *early = one_note(100, 30, 20);
    struct test_playback *late = one_note(100, 37, 20);

    playback_start(early);
    playback_start(late);
    assert_int_equal(play_to_end(early), 100 * MS);
    play_to_end(late);
    assert_in_range(first_sound(early), 30 * MS, 31 * MS);
    assert_int_equal(first_sound(late), first_sound(early) + 7 * MS);
    assert_int_equal(notice_frame(late, SMAF_EVENT_NOTE_ON, ANY, 0), 37 * MS);
    assert_int_equal(notice_frame(late, SMAF_EVENT_SILENCE, 0, 0), 100 * MS);
    assert_int_equal(play(late, 1), 0);
    playback_free(early);
    playback_free(late);
}

static struct test_playback *play_busily(size_t block)
{
    struct test_playback *playback = playback_new(101);

    for (uint8_t i = 0; i < 20; i++)
        add_note(playback, i * 5U, i % 4, 50 + i, 33);
    struct smaf_player *player = playback_start(playback);
    smaf_player_set_loops(player, 3, 1);
    smaf_player_set_speed(player, 77);
    smaf_player_set_volume(player, 0.2F, 150);
    while (play(playback, block) > 0)
        continue;
    return playback;
}

TEST(the_samples_do_not_depend_on_the_block_size)
{
    static const size_t blocks[] = {1, 47, 64, 1025};
    struct test_playback *whole = play_busily(SIZE_MAX);

    for (size_t i = 0; i < ARRAY_SIZE(blocks); i++) {
        struct test_playback *pieces = play_busily(blocks[i]);

        assert_int_equal(pieces->frames, whole->frames);
        assert_same_sound(whole, 0, pieces, 0, whole->frames);
        playback_free(pieces);
    }
    playback_free(whole);
}

TEST(every_pass_sounds_like_the_first)
{
    struct test_playback *playback = one_note(100, 10, 40);

    add_control(playback, 60, CONTROL_VOLUME, 10);
    smaf_player_set_loops(playback_start(playback), 3, 0);
    assert_int_equal(play_to_end(playback), 300 * MS);
    assert_same_sound(playback, 0, playback, 200 * MS, 100 * MS);
    assert_int_equal(notice_frame(playback, SMAF_EVENT_LOOP, 2, 0), 200 * MS);
    assert_int_equal(notice_frame(playback, SMAF_EVENT_LOOP, 3, 0), SIZE_MAX);
    playback_free(playback);
}

TEST(loops_do_not_drift_when_a_pass_is_not_whole_frames)
{
    struct test_playback *playback = playback_new(1);
    struct smaf_player *player = playback_start(playback);

    smaf_player_set_loops(player, 1300, 0);
    assert_int_equal(smaf_player_set_speed(player, 130), 0);
    assert_int_equal(play_to_end(playback), 1000 * MS);
    playback_free(playback);
}

TEST(a_note_cut_by_the_loop_fades_into_the_gap)
{
    struct test_playback *playback = one_note(50, 0, 500);

    smaf_player_set_loops(playback_start(playback), 2, 30);
    assert_int_equal(play_to_end(playback), 130 * MS);
    int full = peak(playback, 0, 40 * MS, 50 * MS);
    assert_in_range(peak(playback, 0, 50 * MS, 52 * MS), full / 2, full);
    assert_in_range(peak(playback, 0, 54 * MS, 56 * MS), 1, full / 3);
    assert_int_equal(peak(playback, 0, 56 * MS, 80 * MS), 0);
    assert_same_sound(playback, 0, playback, 80 * MS, 47 * MS);
    playback_free(playback);
}

TEST(an_empty_file_ends_even_when_looped_for_ever)
{
    struct test_playback *playback = playback_new(0);

    smaf_player_set_loops(playback_start(playback), SMAF_LOOP_FOREVER, 0);
    assert_int_equal(play_to_end(playback), 0);
    playback_free(playback);
}

static struct test_playback *panned_later(void)
{
    struct test_playback *playback = one_note(200, 0, 150);

    add_control(playback, 20, CONTROL_PAN, 127);
    add(playback, (struct event){.time_ms = 30, .type = EVENT_USER});
    add_note(playback, 160, 0, 72, 20);
    return playback;
}

static void assert_panned_to_the_end(struct test_playback *playback, bool first_note_sounds)
{
    assert_int_equal(play_to_end(playback), 100 * MS);
    assert_int_equal(peak(playback, 1, 0, 60 * MS) > 0, first_note_sounds);
    assert_true(peak(playback, 1, 60 * MS, 80 * MS) > 10000);
    assert_true(peak(playback, 0, 0, 80 * MS) < 1000);
    assert_int_equal(notice_frame(playback, SMAF_EVENT_CONTROL, ANY, 0), 0);
    assert_int_equal(notice_frame(playback, SMAF_EVENT_USER, ANY, 0), SIZE_MAX);
    playback_free(playback);
}

TEST(the_start_point_has_the_earlier_controllers)
{
    struct test_playback *playback = panned_later();

    playback->document->start_ms = 100;
    assert_int_equal(smaf_player_position_ms(playback_start(playback)), 0);
    assert_panned_to_the_end(playback, false);
}

TEST(a_seek_has_the_earlier_controllers)
{
    struct test_playback *playback = panned_later();
    struct smaf_player *player = playback_start(playback);

    assert_int_equal(smaf_player_seek(player, 201), -EINVAL);
    assert_int_equal(smaf_player_seek(player, 100), 0);
    assert_int_equal(smaf_player_position_ms(player), 100);
    assert_panned_to_the_end(playback, true);
}

TEST(a_seek_back_from_the_end_forgets_the_later_controllers)
{
    struct test_playback *playback = panned_later();
    struct smaf_player *player = playback_start(playback);

    play_to_end(playback);
    assert_int_equal(smaf_player_position_ms(player), 200);
    assert_int_equal(smaf_player_seek(player, 0), 0);
    assert_int_equal(play_to_end(playback), 400 * MS);
    assert_same_sound(playback, 0, playback, 200 * MS, 200 * MS);
    playback_free(playback);
}

TEST(a_seek_resumes_a_recording_in_the_middle)
{
    static int16_t ramp[100 * MS];
    struct wave wave = {.samples = ramp, .frames = 100 * MS, .rate_hz = SMAF_RATE, .channels = 1};
    struct test_playback *playback = playback_new(100);

    for (size_t i = 0; i < ARRAY_SIZE(ramp); i++)
        ramp[i] = (int16_t)i;
    add(playback, (struct event){.type = EVENT_STREAM_WAVE, .number = 1, .wave = &wave});
    add(playback, (struct event){0, EVENT_STREAM_ON, SCORE_CHANNELS, 1, 127, .gate_ms = 100});
    struct smaf_player *player = playback_start(playback);
    play_to_end(playback);
    smaf_player_seek(player, 60);
    play_to_end(playback);
    assert_same_sound(playback, 80 * MS, playback, 120 * MS, 15 * MS);
    playback_free(playback);
}

TEST(a_seek_past_very_many_events_spreads_its_work_and_keeps_time)
{
    struct test_playback *playback = one_note(1200, 1100, 50);

    for (uint32_t i = 0; i < 100000; i++)
        add_control(playback, i / 100, CONTROL_EXPRESSION, 127);
    add(playback, (struct event){.time_ms = 1000, .type = EVENT_USER});
    smaf_player_seek(playback_start(playback), 1000);
    while (play(playback, MS) > 0 && notice_frame(playback, SMAF_EVENT_USER, ANY, 0) > 99 * MS)
        playback->notice_count = 0;
    assert_true(playback->frames > 5 * MS);
    assert_int_equal(play_to_end(playback), 200 * MS);
    assert_in_range(first_sound(playback), 100 * MS, 101 * MS);
    playback_free(playback);
}

TEST(a_flood_of_costly_events_comes_late_and_whole)
{
    struct test_playback *playback = playback_new(100);

    for (int i = 0; i < 500; i++)
        add(playback, (struct event){.type = EVENT_RESET, .number = RESET_GM});
    playback_start(playback);
    assert_int_equal(play_to_end(playback), 100 * MS);
    assert_int_equal(notice_frame(playback, SMAF_EVENT_SCORE, 0, 1), 0);
    assert_in_range(notice_frame(playback, SMAF_EVENT_SCORE, 0, 500), 20 * MS, 50 * MS);
    playback_free(playback);
}

TEST(speed_moves_notes_and_keeps_their_pitch)
{
    struct test_playback *normal = one_note(200, 40, 100);
    struct test_playback *fast = one_note(200, 40, 100);

    playback_start(normal);
    assert_int_equal(smaf_player_set_speed(playback_start(fast), 200), 0);
    assert_int_equal(smaf_player_set_speed(fast->player, 24), -EINVAL);
    assert_int_equal(smaf_player_set_speed(fast->player, 401), -EINVAL);
    play_to_end(normal);
    assert_int_equal(play_to_end(fast), 100 * MS);
    assert_same_sound(normal, 40 * MS, fast, 20 * MS, 50 * MS);
    assert_int_equal(peak(fast, 0, 80 * MS, 100 * MS), 0);
    playback_free(normal);
    playback_free(fast);
}

TEST(key_control_moves_only_the_channels_that_allow_it_in_every_pass)
{
    struct test_playback *moved = one_note(50, 0, 30);
    struct test_playback *written = playback_new(50);

    moved->document->channels[1].key_control = KEY_CONTROL_OFF;
    add_note(moved, 0, 1, 50, 30);
    add_note(written, 0, 0, 74, 30);
    add_note(written, 0, 1, 50, 30);
    assert_int_equal(smaf_player_set_key(playback_start(moved), 5), 0);
    assert_int_equal(smaf_player_set_key(moved->player, 13), -EINVAL);
    smaf_player_set_loops(moved->player, 2, 0);
    playback_start(written);
    play_to_end(moved);
    play_to_end(written);
    assert_same_sound(written, 0, moved, 0, 50 * MS);
    assert_same_sound(written, 0, moved, 50 * MS, 50 * MS);
    playback_free(moved);
    playback_free(written);
}

TEST(a_phrase_loops_alone)
{
    struct test_playback *playback = one_note(300, 110, 10);

    add_note(playback, 150, 0, 60, 10);
    document_add_phrase(playback->document, &(struct phrase){"PA", 100, 150});
    struct smaf_player *player = playback_start(playback);
    assert_int_equal(smaf_player_set_phrase(player, "PB"), -ENOENT);
    assert_int_equal(smaf_player_set_phrase(player, "PA"), 0);
    smaf_player_set_loops(player, 2, 0);
    assert_int_equal(play_to_end(playback), 100 * MS);
    assert_int_equal(notice_frame(playback, SMAF_EVENT_NOTE_ON, ANY, 1), 60 * MS);
    assert_int_equal(notice_frame(playback, SMAF_EVENT_NOTE_ON, ANY, 2), SIZE_MAX);
    playback_free(playback);
}

TEST(the_led_and_vibration_follow_their_channels_and_end_off)
{
    struct test_playback *playback = one_note(100, 10, 20);

    playback->document->channels[0].led = true;
    playback->document->channels[1].vibration = true;
    add_note(playback, 20, 0, 60, 20);
    add_note(playback, 50, 1, 60, 500);
    playback_start(playback);
    play_to_end(playback);
    assert_int_equal(notice_frame(playback, SMAF_EVENT_LED, 1, 0), 10 * MS);
    assert_int_equal(notice_frame(playback, SMAF_EVENT_LED, 0, 0), 40 * MS);
    assert_int_equal(notice_frame(playback, SMAF_EVENT_LED, 1, 1), SIZE_MAX);
    assert_int_equal(notice_frame(playback, SMAF_EVENT_VIBRATION, 1, 0), 50 * MS);
    assert_int_equal(notice_frame(playback, SMAF_EVENT_VIBRATION, 0, 0), 100 * MS);
    playback_free(playback);
}

TEST(a_user_event_on_the_stop_point_is_announced)
{
    struct test_playback *playback = playback_new(100);

    add(playback, (struct event){.time_ms = 100, .type = EVENT_USER});
    playback_start(playback);
    play_to_end(playback);
    assert_int_equal(notice_frame(playback, SMAF_EVENT_USER, ANY, 0), 100 * MS);
    playback_free(playback);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_note_starts_on_its_own_frame),
        cmocka_unit_test(the_samples_do_not_depend_on_the_block_size),
        cmocka_unit_test(every_pass_sounds_like_the_first),
        cmocka_unit_test(loops_do_not_drift_when_a_pass_is_not_whole_frames),
        cmocka_unit_test(a_note_cut_by_the_loop_fades_into_the_gap),
        cmocka_unit_test(an_empty_file_ends_even_when_looped_for_ever),
        cmocka_unit_test(the_start_point_has_the_earlier_controllers),
        cmocka_unit_test(a_seek_has_the_earlier_controllers),
        cmocka_unit_test(a_seek_back_from_the_end_forgets_the_later_controllers),
        cmocka_unit_test(a_seek_resumes_a_recording_in_the_middle),
        cmocka_unit_test(a_seek_past_very_many_events_spreads_its_work_and_keeps_time),
        cmocka_unit_test(a_flood_of_costly_events_comes_late_and_whole),
        cmocka_unit_test(speed_moves_notes_and_keeps_their_pitch),
        cmocka_unit_test(key_control_moves_only_the_channels_that_allow_it_in_every_pass),
        cmocka_unit_test(a_phrase_loops_alone),
        cmocka_unit_test(the_led_and_vibration_follow_their_channels_and_end_off),
        cmocka_unit_test(a_user_event_on_the_stop_point_is_announced),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
