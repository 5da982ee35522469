#include <errno.h>
#include <stdalign.h>
#include <string.h>

#include "read/exclusive.h"
#include "tests/support/files.h"
#include "tests/support/unit.h"

#define MA3 0x43, 0x79, 6, 0x7F
#define MA5 0x43, 0x79, 7, 0x7F
#define MA7 0x43, 0x79, 8, 0x7F
#define ENVELOPE 0x1B, 0x23, 0x45, 0x1B, 0x55
#define OPERATOR ENVELOPE, 0x76, 0x4D
#define FM_HEADER 61, 0xA2, 0xE1
#define PCM_HEADER 0x1F, 0x40, 0x29, 0x83

static const struct patch_operator sample_operator = {
    .sr = 1,
    .xof = true,
    .sus = true,
    .ksr = true,
    .rr = 2,
    .dr = 3,
    .ar = 4,
    .sl = 5,
    .tl = 6,
    .ksl = 3,
    .dam = 2,
    .eam = true,
    .dvb = 2,
    .evb = true,
    .multi = 7,
    .dt = 6,
    .ws = 9,
    .fb = 5,
};

static void *allocate(void *context, size_t size)
{
    static alignas(max_align_t) uint8_t memory[1024];
    return context ? memset(memory, 0, size) : NULL;
}

static int try_read(struct bytes message, struct event *event)
{
    struct exclusive_allocator allocator = {allocate, event};
    return exclusive_read(message.data, message.size, &allocator, event, NULL);
}

static struct event read_event(struct bytes message, enum event_type type)
{
    struct event event;
    assert_int_equal(try_read(message, &event), 1);
    assert_int_equal(event.type, type);
    return event;
}

static void assert_event(struct bytes message, enum event_type type, unsigned number,
                         unsigned value)
{
    struct event event = read_event(message, type);
    assert_int_equal(event.number, number);
    assert_int_equal(event.value, value);
}

static void assert_sample_fm(struct bytes message)
{
    const struct patch *patch = read_event(message, EVENT_PATCH).patch;
    assert_memory_equal(&patch->address, ((uint8_t[]){BANK_DRUMS, 0, 2, 38}), 4);
    assert_false(patch->is_pcm);
    assert_int_equal(patch->key, 61);
    assert_int_equal(patch->panpot, 20);
    assert_int_equal(patch->bo, 2);
    assert_int_equal(patch->lfo, 3);
    assert_true(patch->pe);
    assert_int_equal(patch->alg, 1);
    assert_memory_equal(&patch->operators[1], &sample_operator, sizeof(sample_operator));
}

static void assert_sample_pcm(struct bytes message)
{
    const struct patch *patch = read_event(message, EVENT_PATCH).patch;
    assert_true(patch->is_pcm && patch->pe && patch->pcm.rom);
    assert_int_equal(patch->pcm.rate_hz, 8000);
    assert_int_equal(patch->panpot, 5);
    assert_int_equal(patch->lfo, 2);
    assert_int_equal(patch->pcm.format, WAVE_SIGNED_8);
    assert_int_equal(patch->operators[0].tl, 6);
    assert_memory_equal(&patch->pcm.start, ((uint16_t[]){1, 0x203, 0x405}), 6);
    assert_int_equal(patch->pcm.wave, 6);
}

TEST(one_fm_voice_reads_alike_in_the_form_of_each_chip)
{
    assert_sample_fm(BYTES(MA3, 1, 0x7D, 0, 2, 38, 0, 0x30, 61, 0x22, 0x61, 0x1B, 0x23, 0x45, 0x1B,
                           0, 0x55, 0x76, 0x4D, 0x1B, 0x23, 0x45, 0x1B, 0, 0x55, 0x76, 0x4D));
    assert_sample_fm(BYTES(MA5, 1, 0x7D, 0, 2, 38, 0, FM_HEADER, OPERATOR, OPERATOR));
    assert_sample_fm(BYTES(MA7, 0x21, 0x7D, 0, 2, 38, 0, 0, FM_HEADER, ENVELOPE, 0, 0x4D, 0, 0,
                           0x76, ENVELOPE, 0, 0x4D, 0, 0, 0x76));
}

TEST(one_pcm_voice_reads_alike_in_the_form_of_each_chip)
{
    assert_sample_pcm(
        BYTES(MA5, 1, 0x7C, 1, 0, 0, 1, PCM_HEADER, ENVELOPE, 0, 1, 2, 3, 4, 5, 0x86));
    assert_sample_pcm(BYTES(MA7, 0x21, 0x7C, 1, 0, 0, 0x7F, 3, PCM_HEADER, ENVELOPE, 0, 0, 1, 2, 3,
                            4, 5, 9, 9, 9, 0x86));
}

TEST(a_filter_voice_has_its_settings_before_its_body)
{
    struct bytes settings = BYTES(0x1A, 20, 0, 8, 39, 8, 58, 76, 46, 112, 63, 120, 31, 18, 14, 0,
                                  0x5B, 0x43, 0x11, 0x1D, 0x4A, 0x1D, 0x4A, 0x1D, 0x4A, 0x40, 1);
    struct bytes message =
        JOIN(BYTES(MA5, 1, 0x7D, 0, 2, 38, 2), settings, BYTES(FM_HEADER, OPERATOR, OPERATOR));
    const struct patch_filter *filter = &read_event(message, EVENT_PATCH).patch->filter;
    uint8_t written[PATCH_FILTER_BYTES];
    assert_sample_fm(message);
    assert_null(exclusive_unplayed(message.data, message.size));
    assert_true(filter->on && filter->pcm_source && filter->noise && filter->key_follow);
    assert_true(filter->lfo_random && filter->lfo_restart);
    assert_int_equal(filter->resonance, 20);
    assert_memory_equal(filter->cutoffs, ((uint16_t[]){8, 5000, 7500, 6000, 8184}), 10);
    assert_memory_equal(filter->rates, ((uint8_t[]){31, 18, 14, 0}), 4);
    assert_int_equal(filter->lfo_depth * 10 + filter->lfo_speed, 53);
    assert_memory_equal(filter->fixed_pitches, ((uint16_t[]){FIXED_PITCH_ON | 401, 0, 0, 0}), 8);
    patch_filter_encode(filter, written);
    assert_memory_equal(written, settings.data, sizeof(written));
}

TEST(an_ma7_effect_is_read_and_a_type_that_is_not_played_says_so)
{
    struct bytes rest = JOIN(BYTES(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 100, 64, 80, 0, 11),
                             bytes_repeat(BYTES(0), 15));
    struct bytes chorus = JOIN(BYTES(MA7, 0x27, 0x41), rest);
    struct bytes distortion = JOIN(BYTES(MA7, 0x27, 0x49), rest);
    struct event event = read_event(chorus, EVENT_EFFECT);
    assert_int_equal(event.number, UNIT_CHORUS);
    assert_memory_equal(event.effect->parameters, ((uint8_t[]){1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11}),
                        11);
    assert_int_equal(event.effect->return_level, 100);
    assert_int_equal(event.effect->to_reverb, 80);
    assert_null(exclusive_unplayed(chorus.data, chorus.size));
    assert_string_equal(exclusive_unplayed(distortion.data, distortion.size), UNPLAYED_EFFECTS);
}

TEST(an_ma1_operator_releases_by_its_egt_and_sus)
{
    /* With RR 10, which is the MA-3's 9. By EGT and SUS, as two bits. */
    static const uint8_t releases[] = {8, 9, 9, 5};
    for (size_t flags = 0; flags < ARRAY_SIZE(releases); flags++) {
        struct bytes voice =
            BYTES(0x43, 2, 0, 0, 0, 1, (uint8_t)(flags << 2 | 2), 0x80, 0, 0, 0, 0, 0, 0);
        assert_int_equal(read_event(voice, EVENT_PATCH).patch->operators[0].rr, releases[flags]);
    }
}

TEST(an_ma2_operator_without_egt_goes_on_falling_at_its_release_rate)
{
    const struct patch *patch = read_event(BYTES(0x43, 3, 0, 0x81, 36, 0x98, 1, 0x24, 0x73, 0x45,
                                                 0x1B, 0xE9, 0x10, 0x73, 0x45, 0, 0),
                                           EVENT_PATCH)
                                    .patch;
    assert_int_equal(patch->address.bank_msb, BANK_DRUMS);
    assert_int_equal(patch->operators[0].fb, 3);
    assert_int_equal(patch->operators[0].multi, 2);
    assert_int_equal(patch->operators[0].sr, 0);
    assert_int_equal(patch->operators[1].sr, 7);
}

TEST(an_ma3_wave_is_unpacked)
{
    struct event event =
        read_event(BYTES(MA3, 3, 9, 3, 0x41, 1, 2, 3, 4, 5, 6, 7, 0x40, 8), EVENT_WAVE);
    assert_int_equal(event.number, 9);
    assert_int_equal(event.wave->frames, 8);
    assert_memory_equal(event.wave->stored, "\x81\2\3\4\5\6\x87\x88", 8);
    assert_int_equal(event.wave->samples[1], 0x200);
}

TEST(the_small_commands)
{
    assert_event(BYTES(MA3, 0, 90), EVENT_MASTER_VOLUME, MASTER_VOLUME_CHIP, 90);
    assert_event(BYTES(MA7, 0x20, 91), EVENT_MASTER_VOLUME, MASTER_VOLUME_CHIP, 91);
    assert_event(BYTES(MA3, 7, 2), EVENT_STREAM_RESERVE, 0, 2);
    assert_event(BYTES(MA3, 8, 0, 1, 2), EVENT_STREAM_PAIR, 1, 2);
    assert_event(BYTES(MA3, 8, 1, 1, 2), EVENT_STREAM_UNPAIR, 1, 2);
    assert_event(BYTES(MA5, 0x0B, 4, 0, 30), EVENT_STREAM_PAN, 4, 30);
    assert_event(BYTES(MA5, 0x0B, 4, 1, 30), EVENT_STREAM_PAN, 4, STREAM_PAN_CHANNEL);
    assert_event(BYTES(MA5, 0x0B, 4, 2, 30), EVENT_STREAM_PAN, 4, STREAM_PAN_NONE);
    assert_event(BYTES(MA3, 0x10, 15), EVENT_USER, 15, 0);
    assert_event(BYTES(MA3, 0x7F), EVENT_RESET, RESET_CHIP, 0);
}

TEST(the_resets_and_master_volume_of_midi)
{
    assert_event(BYTES(0x7E, 0x7F, 9, 1), EVENT_RESET, RESET_GM, 0);
    assert_event(BYTES(0x41, 0x10, 0x42, 0x12, 0x40, 0, 0x7F, 0, 0x41), EVENT_RESET, RESET_GM, 0);
    assert_event(BYTES(0x43, 0x10, 0x4C, 0, 0, 0x7E, 0), EVENT_RESET, RESET_GM, 0);
    assert_event(BYTES(0x7F, 0x7F, 4, 1, 5, 77), EVENT_MASTER_VOLUME, MASTER_VOLUME_UNIVERSAL, 77);
}

TEST(foreign_messages_mean_nothing_and_short_ones_are_errors)
{
    struct event event;
    assert_int_equal(try_read(TEXT(""), &event), 0);
    assert_int_equal(try_read(BYTES(0x43), &event), 0);
    assert_int_equal(try_read(BYTES(0x42, 0x30, 0), &event), 0);
    assert_int_equal(try_read(BYTES(MA3), &event), -EBADMSG);
    assert_int_equal(try_read(BYTES(MA3, 0x0D, 0), &event), 0);
    assert_int_equal(try_read(BYTES(MA3, 0), &event), -EBADMSG);
    assert_int_equal(try_read(BYTES(MA3, 8, 0, 1, 64), &event), -EBADMSG);
    assert_int_equal(try_read(BYTES(MA5, 1, 0x7C, 1, 0, 0, 0, FM_HEADER, OPERATOR), &event),
                     -EBADMSG);
}

TEST(a_failed_allocation_is_reported)
{
    struct bytes message = BYTES(MA5, 3, 0, 3, 1);
    struct exclusive_allocator allocator = {allocate, NULL};
    assert_int_equal(
        exclusive_read(message.data, message.size, &allocator, &(struct event){0}, NULL), -ENOMEM);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(one_fm_voice_reads_alike_in_the_form_of_each_chip),
        cmocka_unit_test(one_pcm_voice_reads_alike_in_the_form_of_each_chip),
        cmocka_unit_test(a_filter_voice_has_its_settings_before_its_body),
        cmocka_unit_test(an_ma7_effect_is_read_and_a_type_that_is_not_played_says_so),
        cmocka_unit_test(an_ma1_operator_releases_by_its_egt_and_sus),
        cmocka_unit_test(an_ma2_operator_without_egt_goes_on_falling_at_its_release_rate),
        cmocka_unit_test(an_ma3_wave_is_unpacked),
        cmocka_unit_test(the_small_commands),
        cmocka_unit_test(the_resets_and_master_volume_of_midi),
        cmocka_unit_test(foreign_messages_mean_nothing_and_short_ones_are_errors),
        cmocka_unit_test(a_failed_allocation_is_reported),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
