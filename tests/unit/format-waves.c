#include "tests/support/files.h"
#include "tests/support/unit.h"

#define SAMPLES(...) (int16_t[]){__VA_ARGS__}, sizeof((int16_t[]){__VA_ARGS__})

static const struct wave *load_stream(uint8_t type, struct bytes data)
{
    struct bytes streams = CHUNK("Mtsp", CHUNK("Mwa\3", BYTES(type, 0x2B, 0x11), data));
    const struct smaf_document *document =
        load(smaf_of(mobile_track(5, JOIN(CHUNK("Mtsq", BYTES(MOBILE_END(1))), streams))));
    const struct event *event = nth_event(document, EVENT_STREAM_WAVE, 0);
    assert_int_equal(event->number, 3);
    assert_int_equal(event->wave->rate_hz, 11025);
    return event->wave;
}

static const struct smaf_document *load_audio(uint8_t type, uint8_t bits, struct bytes data)
{
    struct bytes sequence = CHUNK("Atsq", BYTES(0, 0, 0x77, 90, 2, 0x42, 5, HANDY_END));
    return load(
        smaf_of(CHUNK("ATR\0", BYTES(0, 0, type, bits, 2, 2), sequence, CHUNK("Awa\2", data))));
}

static void assert_samples(const struct wave *wave, const int16_t *samples, size_t size)
{
    assert_int_equal(sizeof(int16_t) * wave->frames * wave->channels, size);
    assert_memory_equal(wave->samples, samples, size);
}

TEST(pcm_of_each_size_is_scaled_to_sixteen_bits)
{
    assert_samples(load_stream(0x00, BYTES(0x87)), SAMPLES(0x7000, -0x8000));
    assert_samples(load_stream(0x01, BYTES(0x7F, 0x80)), SAMPLES(0x7F00, -0x8000));
    assert_samples(load_stream(0x02, BYTES(0x12, 0x3F, 0xFF)), SAMPLES(0x1230, -0x10));
    assert_samples(load_stream(0x03, BYTES(0x12, 0x34, 0xFF, 0xFE, 1)), SAMPLES(0x1234, -2));
}

TEST(offset_pcm_has_its_zero_in_the_middle)
{
    assert_samples(load_stream(0x10, BYTES(0x08)), SAMPLES(0, -0x8000));
    assert_samples(load_stream(0x11, BYTES(0x80, 0xFF)), SAMPLES(0, 0x7F00));
    assert_samples(load_stream(0x12, BYTES(0x80, 0x08, 0x01)), SAMPLES(0, 0x10));
    assert_samples(load_stream(0x13, BYTES(0x80, 0x01)), SAMPLES(1));
}

TEST(adpcm_comes_low_nibble_first_and_adapts_its_step)
{
    /* 127 * 15 / 8; the step becomes 127 * 614 / 256 = 304, and 304 / 8 is taken off. */
    assert_samples(load_stream(0x20, BYTES(0x87)), SAMPLES(238, 200));
}

TEST(stereo_adpcm_has_a_decoder_for_each_side)
{
    const struct wave *wave = load_stream(0xA0, BYTES(0x87, 0x08));
    assert_int_equal(wave->channels, 2);
    assert_samples(wave, SAMPLES(238, -15, 200, 0));
}

TEST(an_audio_track_plays_its_waves_on_channels_of_its_own)
{
    const struct smaf_document *document = load_audio(0x11, 0, BYTES(0x87));
    const struct event *note = nth_event(document, EVENT_STREAM_ON, 0);
    assert_int_equal(note->channel, SCORE_CHANNELS + 1);
    assert_int_equal(note->number, 2);
    assert_int_equal(note->time_ms, 8);
    assert_int_equal(nth_event(document, EVENT_STREAM_OFF, 0)->time_ms, 28);
    assert_int_equal(nth_event(document, EVENT_CONTROL, 0)->channel, SCORE_CHANNELS + 1);
    assert_samples(nth_event(document, EVENT_STREAM_WAVE, 0)->wave, SAMPLES(238, 200));
}

TEST(an_audio_track_has_five_rates_and_pcm)
{
    static const uint32_t rates_hz[] = {4000, 8000, 11025, 22050, 44100};
    for (size_t i = 0; i < ARRAY_SIZE(rates_hz); i++) {
        const struct wave *wave =
            load_audio((uint8_t)(0x80 | i), 0x30, BYTES(1, 2, 3, 4))->events[0].wave;
        assert_int_equal(wave->rate_hz, rates_hz[i]);
        assert_int_equal(wave->channels, 2);
        assert_samples(wave, SAMPLES(0x0102, 0x0304));
    }
}

TEST(twinvq_is_named_and_a_bad_rate_is_a_warning)
{
    assert_string_equal(load_audio(0x21, 0, BYTES(1))->unplayed[0], "TwinVQ waves");
    assert_warned(load_audio(0x17, 0, BYTES(1)), "unknown rate");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(pcm_of_each_size_is_scaled_to_sixteen_bits),
        cmocka_unit_test(offset_pcm_has_its_zero_in_the_middle),
        cmocka_unit_test(adpcm_comes_low_nibble_first_and_adapts_its_step),
        cmocka_unit_test(stereo_adpcm_has_a_decoder_for_each_side),
        cmocka_unit_test(an_audio_track_plays_its_waves_on_channels_of_its_own),
        cmocka_unit_test(an_audio_track_has_five_rates_and_pcm),
        cmocka_unit_test(twinvq_is_named_and_a_bad_rate_is_a_warning),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
