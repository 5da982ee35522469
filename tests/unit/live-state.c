/* The live synthesiser's edits, and its saved state. */
#include <errno.h>

#include "tests/unit/live-fixture.h"

#define NOTES "\x90\x45\x7F\x91\x40\x7F\x92\x3C\x7F\x93\x26\x7F\x94\x30\x7F"

TEST(an_edit_acts_on_its_own_channel_and_on_the_notes_that_sound)
{
    struct smaf_synth *synth = synth_at(SMAF_RATE);

    send_now(synth, SINE_AS_PROGRAM_0 "\x90\x45\x7F");

    float full = render_peak(synth);

    assert_int_equal(smaf_synth_set_parameter(synth, 0, 2, "TL", 8), 0);
    assert_int_equal(smaf_synth_get_parameter(synth, 0, 2, "TL"), 8);
    assert_int_equal(smaf_synth_get_parameter(synth, 1, 2, "TL"), 0);
    assert_true(fabsf(render_peak(synth) / full - 0.5F) < 0.01F);
    send_now(synth, "\x80\x45\x00\x91\x45\x7F");
    assert_true(fabsf(render_peak(synth) / full - 1) < 0.01F);
    smaf_synth_free(synth);
}

TEST(an_edit_stays_with_its_program_through_resets)
{
    struct smaf_synth *synth = synth_at(44100);

    render_peak(synth);
    send_now(synth, "\xC0\x13");
    assert_int_equal(smaf_synth_set_parameter(synth, 0, 1, "WS", 29), 0);
    send_now(synth, GM_ON);
    assert_int_not_equal(smaf_synth_get_parameter(synth, 0, 1, "WS"), 29);
    send_now(synth, "\xC0\x13");
    assert_int_equal(smaf_synth_get_parameter(synth, 0, 1, "WS"), 29);
    smaf_synth_free(synth);
}

TEST(a_wrong_edit_is_refused)
{
    struct smaf_synth *synth = synth_at(SMAF_RATE);

    assert_int_equal(smaf_synth_set_parameter(synth, 0, 1, "TL", 64), -ERANGE);
    assert_int_equal(smaf_synth_set_parameter(synth, 0, 0, "TL", 1), -EINVAL);
    assert_int_equal(smaf_synth_set_parameter(synth, 0, 5, "TL", 1), -EINVAL);
    assert_int_equal(smaf_synth_set_parameter(synth, 0, 1, "ALG", 1), -EINVAL);
    assert_int_equal(smaf_synth_set_parameter(synth, 0, 0, "LOUD", 1), -EINVAL);
    assert_int_equal(smaf_synth_set_parameter(synth, 16, 0, "ALG", 1), -EINVAL);
    assert_int_equal(smaf_synth_set_parameter(synth, 0, 0, "Q", 1), -ENOENT);
    assert_int_equal(smaf_synth_set_parameter(synth, 9, 0, "ALG", 1), -ENOENT);
    smaf_synth_free(synth);
}

static struct smaf_synth *set_up(void)
{
    struct smaf_synth *synth = synth_at(SMAF_RATE);

    smaf_synth_set_chip(synth, 5, 32);
    send_now(synth, "\xB0\x07\x10\xF0\x41\x10\x42\x12\x40\x00\x7F\x00\x41\xF7"); /* a GS reset */
    send_now(synth, "\xF0\x41\x10\x42\x12\x40\x14\x15\x01\x16\xF7");             /* drums on 4 */
    send_now(synth, SINE_AS_PROGRAM_0 SAW_WAVE_0 WAVE_0_AS_PROGRAM_1 "\xC1\x01");
    send_now(synth, "\xB0\x65\x00\x64\x00\x06\x0C\x64\x02\x06\x43\x64\x7F\xE0\x00\x50");
    send_now(synth, "\xB2\x00\x7C\x20\x00\xC2\x13\xB2\x00\x7D\xB2\x0A\x7F\x0A\x05");
    send_now(synth, "\xB4\x0B\x20\x79\x00\xF0\x43\x79\x06\x7F\x00\x50\xF7");
    smaf_synth_set_parameter(synth, 2, 1, "MULTI", 7);
    return synth;
}

TEST(a_restored_synthesiser_sounds_the_same)
{
    static uint8_t saved[4096];
    struct smaf_synth *first = set_up(), *second = synth_at(SMAF_RATE);
    size_t size = smaf_synth_save(first, NULL, 0);

    assert_int_equal(smaf_synth_save(first, saved, size), size);
    send_now(second, "\xC0\x30\xB1\x07\x00" NOTES);
    smaf_synth_set_parameter(second, 4, 1, "MULTI", 9);
    render_peak(second);
    assert_int_equal(smaf_synth_restore(second, saved, size, NULL), 0);
    assert_int_equal(smaf_synth_save(second, NULL, 0), size);
    send_now(first, NOTES);
    send_now(second, NOTES);
    assert_true(sound_the_same(first, second));
}

TEST(a_state_of_the_first_form_stays_readable)
{
    static const char saved[] = "SMAFSYNT\x01\x03\x10\0\0\0\x24"
                                "MIDI\0\0\0\x02\xC0\x13"
                                "NEXT\0\0\0\x01?"
                                "EDIT\0\0\0\x09\x00\x7C\x00\x13\x00\x10\x01\x00\x21";
    struct smaf_synth *synth = synth_at(SMAF_RATE);

    assert_int_equal(smaf_synth_restore(synth, saved, sizeof(saved) - 1, NULL), 0);
    assert_int_equal(smaf_synth_get_parameter(synth, 0, 2, "TL"), 33);
    smaf_synth_free(synth);
}

TEST(a_state_that_is_cut_short_or_too_new_changes_nothing)
{
    static uint8_t saved[4096];
    struct smaf_synth *synth = set_up(), *untouched = set_up();
    size_t size = smaf_synth_save(synth, saved, sizeof(saved));

    for (size_t part = 0; part < size; part++)
        assert_int_equal(smaf_synth_restore(synth, saved, part, NULL), -EBADMSG);
    saved[8]++;
    assert_int_equal(smaf_synth_restore(synth, saved, size, NULL), -ENOTSUP);
    send_now(synth, NOTES);
    send_now(untouched, NOTES);
    assert_true(sound_the_same(synth, untouched));
}

TEST(a_damaged_state_is_refused_or_plays)
{
    static uint8_t saved[4096];
    struct smaf_synth *synth = set_up();
    size_t size = smaf_synth_save(synth, saved, sizeof(saved)), refused = 0;
    float samples[2 * 64];

    for (size_t i = 0; i < 8 * size; i++) {
        saved[i / 8] ^= (uint8_t)(1 << i % 8);
        refused += smaf_synth_restore(synth, saved, size, NULL) < 0;
        saved[i / 8] ^= (uint8_t)(1 << i % 8);
        send_now(synth, NOTES);
        smaf_synth_render(synth, samples, ARRAY_SIZE(samples) / 2);
        assert_true(isfinite(samples[ARRAY_SIZE(samples) - 1]));
    }
    assert_in_range(refused, size, 8 * size - 1);
    smaf_synth_free(synth);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_edit_acts_on_its_own_channel_and_on_the_notes_that_sound),
        cmocka_unit_test(an_edit_stays_with_its_program_through_resets),
        cmocka_unit_test(a_wrong_edit_is_refused),
        cmocka_unit_test(a_restored_synthesiser_sounds_the_same),
        cmocka_unit_test(a_state_of_the_first_form_stays_readable),
        cmocka_unit_test(a_state_that_is_cut_short_or_too_new_changes_nothing),
        cmocka_unit_test(a_damaged_state_is_refused_or_plays),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
