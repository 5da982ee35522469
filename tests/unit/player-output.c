/* Rates, lengths, muted channels and what a player reports. */
#include <errno.h>

#include "tests/unit/player-fixture.h"

static const unsigned rates[] = {4000, 8000, 11025, 44100, 47999, SMAF_RATE, 96000, 192000};

static struct test_playback *play_at(unsigned rate, size_t block)
{
    struct test_playback *playback = playback_new(101);

    add_note(playback, 40, 0, 69, 50);
    struct smaf_player *player = playback_start(playback);
    assert_int_equal(smaf_player_set_rate(player, rate), 0);
    smaf_player_set_loops(player, 2, 7);

    uint64_t length = smaf_player_length(player);
    do
        assert_int_equal(smaf_player_position(player), playback->frames);
    while (play(playback, block) > 0);
    assert_int_equal(playback->frames, length);
    assert_int_equal(length, (209 * rate + 999) / 1000);
    return playback;
}

TEST(at_any_rate_length_and_samples_do_not_depend_on_the_block_size)
{
    for (size_t i = 0; i < ARRAY_SIZE(rates); i++) {
        struct test_playback *whole = play_at(rates[i], SIZE_MAX),
                             *pieces = play_at(rates[i], 1 + i % 3);

        assert_same_sound(whole, 0, pieces, 0, whole->frames);
        assert_int_equal(whole->notice_count, pieces->notice_count);
        for (size_t n = 0; n < whole->notice_count; n++)
            assert_int_equal(whole->notices[n].frame, pieces->notices[n].frame);
        playback_free(whole);
        playback_free(pieces);
    }
}

TEST(at_any_rate_a_note_sounds_on_the_frame_that_is_reported)
{
    for (size_t i = 0; i < ARRAY_SIZE(rates); i++) {
        struct test_playback *playback = play_at(rates[i], 64);
        size_t frame = notice_frame(playback, SMAF_EVENT_NOTE_ON, 127, 0);

        assert_int_equal(frame, (40 * rates[i] + 999) / 1000);
        assert_true(peak(playback, 0, 0, frame) < 1000);
        assert_true(peak(playback, 0, frame, frame + rates[i] / 1500 + 1) > 10000);
        playback_free(playback);
    }
}

TEST(the_rate_is_set_before_playing_and_within_its_range)
{
    struct test_playback *playback = playback_new(10);
    struct smaf_player *player = playback_start(playback);

    assert_int_equal(smaf_player_set_rate(player, SMAF_MIN_RATE - 1), -EINVAL);
    assert_int_equal(smaf_player_set_rate(player, SMAF_MAX_RATE + 1), -EINVAL);
    assert_int_equal(smaf_player_latency(player), 0);
    assert_int_equal(smaf_player_set_rate(player, 44100), 0);
    assert_in_range(smaf_player_latency(player), 1, 88);
    assert_int_equal(play_to_end(playback), 441);
    assert_int_equal(smaf_player_set_rate(player, 8000), -EBUSY);
    assert_int_equal(smaf_player_seek(player, 0), 0);
    assert_int_equal(play_to_end(playback), 882);
    smaf_player_set_loops(player, SMAF_LOOP_FOREVER, 0);
    assert_int_equal(smaf_player_length(player), SMAF_LENGTH_ENDLESS);
    playback_free(playback);
}

static struct test_playback *play_muted(uint64_t channels)
{
    static const int16_t steady[] = {4000, 4000, 4000, 4000, 4000};
    static const struct wave wave = {
        .samples = steady, .frames = 5, .rate_hz = 4000, .channels = 1};
    struct test_playback *playback = playback_new(50);

    add_note(playback, 0, 0, 60, 40);
    add_note(playback, 10, 1, 67, 30);
    add(playback, (struct event){.type = EVENT_STREAM_WAVE, .number = 1, .wave = &wave});
    add(playback, (struct event){0, EVENT_STREAM_ON, SCORE_CHANNELS, 1, 127, .gate_ms = 40});
    smaf_player_set_muted(playback_start(playback), channels);
    smaf_player_set_volume(playback->player, 0.5F, 0);
    smaf_player_set_loops(playback->player, 2, 0);
    play_to_end(playback);
    return playback;
}

TEST(the_channels_played_alone_add_up_to_the_whole)
{
    struct test_playback *whole = play_muted(0);
    struct test_playback *parts[] = {play_muted(~UINT64_C(1)), play_muted(~UINT64_C(2)),
                                     play_muted(~(UINT64_C(1) << SCORE_CHANNELS))};

    for (size_t i = 0; i < 2 * whole->frames; i++) {
        int sum = parts[0]->samples[i] + parts[1]->samples[i] + parts[2]->samples[i];

        assert_in_range(abs(sum - whole->samples[i]), 0, 4);
    }
    for (size_t i = 0; i < ARRAY_SIZE(parts); i++) {
        assert_true(peak(parts[i], 0, 50 * MS, 100 * MS) > 100);
        playback_free(parts[i]);
    }
    playback_free(whole);
}

TEST(phrases_are_reported_as_they_start_and_end)
{
    struct test_playback *playback = playback_new(100);

    document_add_phrase(playback->document, &(struct phrase){"PA", 0, 30});
    document_add_phrase(playback->document, &(struct phrase){"PB", 30, 100});
    playback_start(playback);
    play_to_end(playback);
    assert_int_equal(notice_frame(playback, SMAF_EVENT_PHRASE_START, 0, 0), 0);
    assert_int_equal(notice_frame(playback, SMAF_EVENT_PHRASE_END, 0, 0), 30 * MS);
    assert_int_equal(notice_frame(playback, SMAF_EVENT_PHRASE_START, 1, 0), 30 * MS);
    assert_int_equal(notice_frame(playback, SMAF_EVENT_PHRASE_END, 1, 0), 100 * MS);
    smaf_player_seek(playback->player, 50);
    play_to_end(playback);
    assert_int_equal(notice_frame(playback, SMAF_EVENT_PHRASE_START, ANY, 2), 100 * MS);
    assert_int_equal(notice_frame(playback, SMAF_EVENT_PHRASE_END, ANY, 2), 150 * MS);
    playback_free(playback);
}

TEST(the_master_track_in_force_is_reported_at_the_start)
{
    static const char *const names[] = {"120.00", "3/4", "Cm7/G"};
    struct test_playback *playback = playback_new(100);
    size_t count = 0;

    playback->document->start_ms = 50;
    add(playback, (struct event){0, EVENT_TEMPO, .data = 400000});
    add(playback, (struct event){10, EVENT_TIME_SIGNATURE, .number = 3, .value = 4});
    add(playback, (struct event){20, EVENT_TEMPO, .data = 500000});
    add(playback, (struct event){20, EVENT_CHORD, .number = 0x19, .value = 10, .data = 0x1D00});
    add(playback, (struct event){.time_ms = 30, .type = EVENT_BAR});
    playback_start(playback);
    play(playback, 1);
    for (size_t i = 0; i < playback->notice_count; i++) {
        char name[SMAF_EVENT_NAME_SIZE];

        if (playback->notices[i].type >= SMAF_EVENT_SCORE)
            continue;
        smaf_event_name(&playback->notices[i], name);
        assert_string_equal(name, names[count++ % ARRAY_SIZE(names)]);
        assert_int_equal(playback->notices[i].position_ms, 0);
    }
    assert_int_equal(count, ARRAY_SIZE(names));
    playback_free(playback);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(at_any_rate_length_and_samples_do_not_depend_on_the_block_size),
        cmocka_unit_test(at_any_rate_a_note_sounds_on_the_frame_that_is_reported),
        cmocka_unit_test(the_rate_is_set_before_playing_and_within_its_range),
        cmocka_unit_test(the_channels_played_alone_add_up_to_the_whole),
        cmocka_unit_test(phrases_are_reported_as_they_start_and_end),
        cmocka_unit_test(the_master_track_in_force_is_reported_at_the_start),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
