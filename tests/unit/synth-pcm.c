#include "tests/unit/synth-fixture.h"

static const int16_t ramp_samples[] = {0, 4000, 8000, 12000};
static const struct wave ramp = {ramp_samples, 4, 12000, .channels = 1};

/* 100 cycles of a square wave, 8 samples each. */
static const struct wave *tone(uint32_t rate_hz)
{
    static int16_t samples[800];
    static struct wave wave = {samples, ARRAY_SIZE(samples), .channels = 1};

    for (size_t i = 0; i < ARRAY_SIZE(samples); i++)
        samples[i] = i % 8 < 4 ? 8192 : -8192;
    wave.rate_hz = rate_hz;
    return &wave;
}

static void start_pcm(enum chip generation, const struct wave *wave, uint16_t loop)
{
    start_chip(generation, 16,
               (struct patch){
                   .address = {.bank_msb = BANK_MELODIC},
                   .is_pcm = true,
                   .operators = {{.ar = 15, .rr = 15}},
                   .pcm = {.rate_hz = 12000, .loop = loop, .end = (uint16_t)wave->frames},
               });
    SEND(.type = EVENT_WAVE, .wave = wave);
}

static void start_stream(const struct wave *wave)
{
    start(sine());
    control(CONTROL_BANK_MSB, BANK_DRUMS);
    SEND(.type = EVENT_PROGRAM);
    SEND(.type = EVENT_STREAM_WAVE, .number = 1, .wave = wave);
}

static void assert_heard(size_t from, const int *expected, size_t count)
{
    for (size_t i = 0; i < count; i++)
        assert_near(heard[2 * (from + i)], expected[i], 1);
}

static double pcm_hertz(enum chip generation, uint8_t key)
{
    start_pcm(generation, tone(0), 0);
    press(key);
    return hertz(SMAF_RATE);
}

static double pcm_db(enum chip generation, uint8_t master)
{
    start_pcm(generation, tone(0), 0);
    SEND(.type = EVENT_MASTER_VOLUME, .value = master);
    press(60);
    render(50 * MS);
    return peak_db(0) - db_of(8192);
}

TEST(a_voice_interpolates_in_straight_lines_into_its_loop)
{
    start_pcm(CHIP_MA3, &ramp, 1);
    press(60);
    render(20);
    assert_heard(10, (int[]){10000, 11000, 12000, 10000, 8000, 6000, 4000, 5000}, 8);
}

TEST(a_voice_with_no_loop_holds_its_last_sample)
{
    start_pcm(CHIP_MA3, &ramp, 4);
    press(60);
    render(500);
    assert_heard(11, (int[]){11000, 12000, 12000, 12000}, 4);
    assert_heard(499, (int[]){12000}, 1);
}

TEST(the_shortest_loops_repeat_for_as_long_as_the_note)
{
    start_pcm(CHIP_MA3, &ramp, 2);
    press(60);
    render(4004);
    assert_heard(3996, (int[]){12000, 11000, 10000, 9000, 8000, 9000, 10000, 11000}, 8);
    start_pcm(CHIP_MA3, &ramp, 3);
    press(60);
    render(4004);
    assert_heard(3996, (int[]){12000, 12000, 12000, 12000, 12000}, 5);
}

TEST(a_voice_plays_at_its_rate_on_key_60_and_between_1_5_and_48_khz)
{
    assert_near(pcm_hertz(CHIP_MA3, 60), 12000 / 8.0, 0.01);
    assert_near(pcm_hertz(CHIP_MA3, 66), 12000 / 8.0 * 362 / 256, 0.05);
    assert_near(pcm_hertz(CHIP_MA3, 12), 1501.5 / 8, 0.05);
    assert_near(pcm_hertz(CHIP_MA3, 108), 48000 / 8.0, 0.01);
}

TEST(the_ma5_tunes_its_keys_more_finely_than_the_ma3)
{
    const double step_hz = 48000.0 / 65536 / 8;

    assert_near(pcm_hertz(CHIP_MA3, 42), 5760 * step_hz, 0.05);
    assert_near(pcm_hertz(CHIP_MA5, 42), 5792 * step_hz, 0.05);
    /* The exact step is 10935.0, just below this one. */
    assert_near(pcm_hertz(CHIP_MA5, 53), 10936 * step_hz, 0.05);
}

TEST(a_voice_has_12_db_more_gain_which_the_ma3_stops_at_0_db)
{
    assert_near(pcm_db(CHIP_MA3, 45), -6, 0.02);
    assert_near(pcm_db(CHIP_MA3, 127), 0, 0.02);
    assert_near(pcm_db(CHIP_MA5, 127), 12.04, 0.02);
    assert_near(pcm_db(CHIP_MA7, 127), 12.04 - 8.25, 0.02);
}

TEST(the_ma3_has_eight_pcm_voices)
{
    start_pcm(CHIP_MA3, &ramp, 0);
    for (uint8_t key = 50; key < 62; key++)
        press(key);
    assert_int_equal(synth_active_voices(chip), 8);
}

TEST(a_wave_that_is_replaced_is_no_longer_read)
{
    start_pcm(CHIP_MA3, &ramp, 0);
    press(60);
    SEND(.type = EVENT_WAVE, .wave = tone(0));
    assert_int_equal(synth_active_voices(chip), 0);
}

TEST(a_stream_starts_a_millisecond_late_and_plays_once)
{
    start_stream(&ramp);
    press(0);
    render(100 * MS);
    assert_heard(MS - 1, (int[]){0, 0, 1000, 2000, 3000, 4000}, 6);
    assert_int_equal(synth_active_voices(chip), 0);
}

TEST(a_streams_rate_has_eleven_bits)
{
    start_stream(tone(8000));
    press(0);
    assert_near(hertz(90 * MS), 1000 * 10920 / 10922.67, 0.02);
}

TEST(a_stream_follows_velocity_and_pan_but_not_volume)
{
    start_stream(tone(8000));
    SEND(.type = EVENT_MASTER_VOLUME, .value = 76);
    control(CONTROL_VOLUME, 20);
    control(CONTROL_PAN, 64);
    SEND(.type = EVENT_NOTE_ON, .value = 32);
    assert_near(peak_db(1) - db_of(8192), -8 - 3, 0.02);
    SEND(.type = EVENT_STREAM_PAN, .number = 1, .value = STREAM_PAN_NONE);
    assert_near(peak_db(1) - db_of(8192), -8, 0.02);
    SEND(.type = EVENT_STREAM_PAN, .number = 1, .value = 0);
    assert_true(peak_db(1) < -100);
}

TEST(paired_streams_start_and_stop_together)
{
    start_stream(tone(8000));
    SEND(.type = EVENT_STREAM_WAVE, .number = 14, .wave = tone(8000));
    SEND(.type = EVENT_STREAM_PAIR, .number = 1, .value = 14);
    press(92);
    render(5 * MS);
    assert_int_equal(synth_active_voices(chip), 2);
    lift(92);
    render(2 * MS);
    assert_int_equal(synth_active_voices(chip), 0);
}

TEST(a_stereo_stream_keeps_its_sides)
{
    static const int16_t samples[] = {1000, -3000, 1000, -3000};
    static const struct wave wave = {samples, 2, 4000, .channels = 2};

    start_stream(&wave);
    SEND(.type = EVENT_STREAM_PAN, .number = 1, .value = STREAM_PAN_NONE);
    press(0);
    render(MS + 1);
    assert_int_equal(heard[2 * MS], 1000);
    assert_int_equal(heard[2 * MS + 1], -3000);
}

TEST(an_audio_track_is_unpanned_and_starts_4_5_db_down)
{
    start_as_reset(CHIP_MA2, 16, sine());
    SEND(.type = EVENT_STREAM_WAVE, .number = 1, .wave = tone(8000));
    SEND(.type = EVENT_STREAM_ON, .channel = SCORE_CHANNELS, .number = 1);
    assert_near(peak_db(1) - db_of(8192), -4.5, 0.02);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_voice_interpolates_in_straight_lines_into_its_loop),
        cmocka_unit_test(a_voice_with_no_loop_holds_its_last_sample),
        cmocka_unit_test(the_shortest_loops_repeat_for_as_long_as_the_note),
        cmocka_unit_test(a_voice_plays_at_its_rate_on_key_60_and_between_1_5_and_48_khz),
        cmocka_unit_test(the_ma5_tunes_its_keys_more_finely_than_the_ma3),
        cmocka_unit_test(a_voice_has_12_db_more_gain_which_the_ma3_stops_at_0_db),
        cmocka_unit_test(the_ma3_has_eight_pcm_voices),
        cmocka_unit_test(a_wave_that_is_replaced_is_no_longer_read),
        cmocka_unit_test(a_stream_starts_a_millisecond_late_and_plays_once),
        cmocka_unit_test(a_streams_rate_has_eleven_bits),
        cmocka_unit_test(a_stream_follows_velocity_and_pan_but_not_volume),
        cmocka_unit_test(paired_streams_start_and_stop_together),
        cmocka_unit_test(a_stereo_stream_keeps_its_sides),
        cmocka_unit_test(an_audio_track_is_unpanned_and_starts_4_5_db_down),
    };
    return cmocka_run_group_tests(tests, NULL, stop_chip);
}
