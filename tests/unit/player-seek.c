/* Seeks: what sounds after one is what would have sounded there anyway. */
#include <errno.h>
#include <math.h>

#include "tests/unit/player-fixture.h"

static void add_patch(struct test_playback *playback, const struct patch *patch)
{
    add(playback, (struct event){.type = EVENT_PATCH, .patch = patch});
}

static double level_db(const struct test_playback *playback, size_t from, size_t frames)
{
    double sum = 1;

    for (size_t i = from; i < from + frames; i++)
        sum += pow(playback->samples[2 * i], 2);
    return 10 * log10(sum / (double)frames);
}

/* Plays 600 ms, then again from 400 ms, and compares the two from 405 ms on. */
static void assert_resumes(struct test_playback *playback, unsigned speed_percent)
{
    struct smaf_player *player = playback_start(playback);
    size_t ms = MS * 100 / speed_percent;

    smaf_player_set_speed(player, speed_percent);
    assert_int_equal(play_to_end(playback), 600 * ms);
    assert_int_equal(smaf_player_seek(player, 400), 0);
    assert_int_equal(play_to_end(playback), 800 * ms);
    for (size_t at = 5 * ms; at < 150 * ms; at += 50 * ms) {
        double expected = level_db(playback, 400 * ms + at, 40 * ms);

        assert_true(expected > 30);
        assert_true(fabs(level_db(playback, 600 * ms + at, 40 * ms) - expected) < 0.2);
    }
    playback_free(playback);
}

static struct test_playback *one_note_of(const struct patch *patch, uint32_t gate_ms)
{
    struct test_playback *playback = playback_new(600);

    add_patch(playback, patch);
    add_note(playback, 100, 0, 69, gate_ms);
    return playback;
}

#define FM_PATCH(...)                                                                              \
    {                                                                                              \
        .address = {.bank_msb = BANK_MELODIC}, .bo = 1, .alg = 1, .operators = {                   \
            {.multi = 1, __VA_ARGS__}                                                              \
        }                                                                                          \
    }

TEST(a_held_note_goes_on_from_where_its_envelope_is)
{
    static const struct patch decaying = FM_PATCH(.ar = 9, .dr = 6, .sl = 2, .sr = 4, .rr = 15);
    static const struct patch swelling = FM_PATCH(.ar = 3, .rr = 15);

    assert_resumes(one_note_of(&decaying, 500), 100);
    assert_resumes(one_note_of(&decaying, 500), 50);
    assert_resumes(one_note_of(&swelling, 500), 100);
}

TEST(a_released_note_goes_on_ringing)
{
    static const struct patch ringing = FM_PATCH(.ar = 15, .rr = 4);

    assert_resumes(one_note_of(&ringing, 50), 100);
}

TEST(a_note_under_the_damper_goes_on)
{
    static const struct patch damped = FM_PATCH(.ar = 15, .sr = 3, .rr = 15, .sus = true);
    struct test_playback *playback = one_note_of(&damped, 50);

    add_control(playback, 0, CONTROL_DAMPER, 127);
    assert_resumes(playback, 100);
}

TEST(a_pcm_note_goes_on_from_its_place_in_the_wave)
{
    static int16_t rising[8000];
    static const struct wave wave = {.samples = rising, .frames = 8000, .channels = 1};
    static const struct patch sampled = {
        .address = {.bank_msb = BANK_MELODIC},
        .is_pcm = true,
        .operators = {{.ar = 15, .rr = 15}},
        .pcm = {.rate_hz = 16000, .loop = 2000, .end = 8000},
    };
    struct test_playback *playback = one_note_of(&sampled, 500);

    for (size_t i = 0; i < ARRAY_SIZE(rising); i++)
        rising[i] = (int16_t)(3 * i);
    add(playback, (struct event){.type = EVENT_WAVE, .wave = &wave});
    assert_resumes(playback, 100);
}

TEST(a_long_note_outlives_many_short_ones)
{
    struct test_playback *playback = playback_new(9000);

    add_note(playback, 0, 0, 69, 9000);
    for (uint32_t i = 0; i < 2000; i++)
        add_note(playback, 4 * i, 1, 40, 2);
    smaf_player_seek(playback_start(playback), 8900);
    assert_int_equal(play_to_end(playback), 100 * MS);
    assert_true(peak(playback, 0, 20 * MS, 30 * MS) > 10000);
    assert_int_equal(notice_frame(playback, SMAF_EVENT_NOTE_ON, ANY, 0), 0);
    assert_int_equal(notice_frame(playback, SMAF_EVENT_NOTE_ON, ANY, 1), SIZE_MAX);
    playback_free(playback);
}

static struct test_playback *busy_loops(unsigned rate, uint32_t gap_ms)
{
    struct test_playback *playback = playback_new(53);

    playback->document->lead_in_ms = 3;
    for (uint8_t i = 0; i < 10; i++)
        add_note(playback, i * 5U, i % 4, 50 + i, 33);
    playback_start(playback);
    assert_int_equal(smaf_player_set_rate(playback->player, rate), 0);
    smaf_player_set_loops(playback->player, 3, gap_ms);
    smaf_player_set_speed(playback->player, 77);
    return playback;
}

static void assert_exact_seeks(unsigned rate, uint32_t gap_ms)
{
    struct test_playback *whole = busy_loops(rate, gap_ms), *sought = busy_loops(rate, gap_ms);
    size_t length = play_to_end(whole);

    for (size_t frame = 0; frame <= length; frame += frame + 97 < length ? length / 97 : 1) {
        assert_int_equal(smaf_player_seek_frame(sought->player, frame), 0);
        assert_int_equal(smaf_player_position(sought->player), frame);
        sought->frames = 0;
        assert_int_equal(play(sought, 400), MIN(400, length - frame));
        assert_memory_equal(sought->samples, whole->samples + 2 * frame, sought->frames * 4);
    }
    assert_int_equal(smaf_player_seek_frame(sought->player, length + 1), -EINVAL);
    playback_free(whole);
    playback_free(sought);
}

TEST(a_seek_by_frame_gives_the_same_samples_at_any_rate)
{
    assert_exact_seeks(SMAF_RATE, 0);
    assert_exact_seeks(SMAF_RATE, 9);
    assert_exact_seeks(44100, 0);
    assert_exact_seeks(8000, 9);
    assert_exact_seeks(96000, 0);
}

TEST(a_seek_by_frame_far_into_a_pass_keeps_time_and_the_notes)
{
    struct test_playback *playback = playback_new(600000);

    add_note(playback, 0, 0, 69, 599950);
    add(playback, (struct event){.time_ms = 599800, .type = EVENT_USER});
    add(playback, (struct event){.time_ms = 599930, .type = EVENT_USER});
    assert_int_equal(smaf_player_seek_frame(playback_start(playback), 599900 * MS + 7), 0);
    assert_int_equal(play_to_end(playback), 100 * MS - 7);
    assert_true(peak(playback, 0, 0, 5 * MS) > 10000);
    assert_int_equal(notice_frame(playback, SMAF_EVENT_USER, ANY, 0), 30 * MS - 7);
    playback_free(playback);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_held_note_goes_on_from_where_its_envelope_is),
        cmocka_unit_test(a_released_note_goes_on_ringing),
        cmocka_unit_test(a_note_under_the_damper_goes_on),
        cmocka_unit_test(a_pcm_note_goes_on_from_its_place_in_the_wave),
        cmocka_unit_test(a_long_note_outlives_many_short_ones),
        cmocka_unit_test(a_seek_by_frame_gives_the_same_samples_at_any_rate),
        cmocka_unit_test(a_seek_by_frame_far_into_a_pass_keeps_time_and_the_notes),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
