/* The live synthesiser: MIDI bytes in, and when they are heard. */
#include <errno.h>

#include "base/limits.h"
#include "tests/unit/live-fixture.h"

#define NOTE "\x90\x45\x7F"

TEST(a_note_is_heard_at_its_frame_plus_the_latency)
{
    static const unsigned rates[] = {8000, 44100, SMAF_RATE, 96000, 192000};
    static struct live_take take;

    for (size_t i = 0; i < ARRAY_SIZE(rates); i++) {
        struct smaf_synth *synth = synth_at(rates[i]);
        size_t heard = 1000 + smaf_synth_latency(synth);

        send_now(synth, SINE_AS_PROGRAM_0);
        send_at(synth, 1000, NOTE);
        smaf_synth_render(synth, take.samples, TAKE_FRAMES);

        float full = take_peak(&take, heard, TAKE_FRAMES);

        assert_true(take_peak(&take, 0, 1000) == 0);
        assert_true(take_peak(&take, 0, heard) < full / 10);
        assert_true(take_peak(&take, heard, heard + rates[i] / 2000 + 1) > full / 2);
        smaf_synth_free(synth);
    }
}

static void play_in_blocks(unsigned rate, size_t block, struct live_take *take)
{
    struct smaf_synth *synth = synth_at(rate);
    size_t next = 0;

    for (size_t done = 0; done < TAKE_FRAMES; done += block) {
        size_t frames = MIN(block, TAKE_FRAMES - done);

        for (; next < done + frames; next += 131)
            smaf_synth_send(synth, next - done, (uint8_t[]){0x90, (uint8_t)(40 + next % 47), 100},
                            3, NULL);
        smaf_synth_render(synth, take->samples + 2 * done, frames);
    }
    smaf_synth_free(synth);
}

TEST(the_samples_do_not_depend_on_the_block_size)
{
    static const unsigned rates[] = {8000, 44100, SMAF_RATE, 192000};
    static const size_t blocks[] = {1, 7, 1025};
    static struct live_take whole, pieces;

    for (size_t i = 0; i < ARRAY_SIZE(rates); i++) {
        play_in_blocks(rates[i], TAKE_FRAMES, &whole);
        assert_true(take_peak(&whole, 0, TAKE_FRAMES) > 0.01F);
        for (size_t j = 0; j < ARRAY_SIZE(blocks); j++) {
            play_in_blocks(rates[i], blocks[j], &pieces);
            assert_memory_equal(&whole, &pieces, sizeof(whole));
        }
    }
}

static struct smaf_synth *sent_in_pieces(const char *bytes, size_t size, size_t piece)
{
    struct smaf_synth *synth = synth_at(SMAF_RATE);

    for (size_t at = 0; at < size; at += piece)
        assert_int_equal(smaf_synth_send(synth, 0, bytes + at, MIN(piece, size - at), NULL), 0);
    return synth;
}

TEST(a_stream_may_be_cut_anywhere_and_have_running_status_and_clock_bytes)
{
    static const char plain[] = SAW_WAVE_0 WAVE_0_AS_PROGRAM_1 "\xC0\x01" NOTE "\x90\x49\x50";
    static const char terse[] =
        SAW_WAVE_0 "\xF2\x01\x02" WAVE_0_AS_PROGRAM_1 "\xC0\x01\x90\xF8\x45\x7F\xFE\x49\x50";

    for (size_t piece = 1; piece < sizeof(terse); piece += 1 + piece / 4)
        assert_true(sound_the_same(sent_in_pieces(plain, sizeof(plain) - 1, sizeof(plain)),
                                   sent_in_pieces(terse, sizeof(terse) - 1, piece)));
}

TEST(an_8_bit_wave_goes_on_after_an_f7_at_the_edge_of_a_piece)
{
    struct smaf_synth *whole = synth_at(SMAF_RATE), *cut = synth_at(SMAF_RATE);

    send_now(whole, "\xF0\x43\x79\x07\x7F\x03\x00\x03\x60\xF7\x10\x90\xA0\x00\x30\x70\xF7");
    send_now(cut, "\xF0\x43\x79\x07\x7F\x03\x00\x03\x60\xF7");
    send_now(cut, "\x10\x90\xA0\x00\x30\x70\xF7");
    send_now(whole, WAVE_0_AS_PROGRAM_1 "\xC0\x01" NOTE);
    send_now(cut, "\xC0\x01");
    send_now(cut, WAVE_0_AS_PROGRAM_1 NOTE);
    assert_true(sound_the_same(whole, cut));
}

TEST(a_broken_exclusive_is_reported_and_the_other_bytes_count)
{
    static const char cut_short[] = "\xF0\x43\x79\x06\x7F\x01" NOTE;
    static uint8_t endless[LIMIT_SYSEX_BYTES + 2] = {0xF0};
    struct smaf_synth *synth = synth_at(SMAF_RATE);
    struct smaf_error error;

    assert_int_equal(smaf_synth_send(synth, 0, endless, sizeof(endless), &error), -EMSGSIZE);
    assert_int_equal(smaf_synth_send(synth, 0, cut_short, sizeof(cut_short) - 1, &error), -EBADMSG);
    assert_string_equal(error.message, "it has no end (F7)");
    assert_int_equal(smaf_synth_voices(synth), 1);
    smaf_synth_free(synth);
}

TEST(a_flood_of_waiting_messages_loses_none)
{
    struct smaf_synth *synth = synth_at(SMAF_RATE);

    send_at(synth, 100, SINE_AS_PROGRAM_0 NOTE);
    for (int i = 0; i < 100000; i++)
        send_at(synth, 100, "\xB1\x07\x40");
    assert_true(render_peak(synth) > 0.01F);
    smaf_synth_free(synth);
}

TEST(silence_ends_held_and_waiting_notes_and_a_reset_forgets_everything)
{
    struct smaf_synth *used = synth_at(44100), *fresh = synth_at(44100);

    send_now(used, SINE_AS_PROGRAM_0 "\xB0\x40\x7F\xB0\x07\x20" NOTE);
    send_at(used, 2000, "\x91\x40\x7F");
    smaf_synth_silence(used);
    assert_true(render_peak(used) == 0);
    send_now(used, NOTE);
    assert_true(render_peak(used) > 0);
    smaf_synth_reset(used);
    send_at(used, 10, NOTE);
    send_at(fresh, 10, NOTE);
    assert_true(sound_the_same(used, fresh));
}

TEST(a_change_of_chip_keeps_programs_controllers_and_patches)
{
    static const char setup[] = SAW_WAVE_0 WAVE_0_AS_PROGRAM_1 "\xC0\x01\xB0\x0A\x10\xE0\x00\x60";
    struct smaf_synth *before = synth_at(SMAF_RATE), *after = synth_at(SMAF_RATE);

    assert_int_equal(smaf_synth_set_chip(before, 4, 16), -EINVAL);
    assert_int_equal(smaf_synth_set_chip(before, 5, 32), 0);
    send_now(before, setup);
    send_now(after, setup);
    assert_int_equal(smaf_synth_set_chip(after, 5, 32), 0);
    send_now(before, NOTE);
    send_now(after, NOTE);
    assert_true(sound_the_same(before, after));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_note_is_heard_at_its_frame_plus_the_latency),
        cmocka_unit_test(the_samples_do_not_depend_on_the_block_size),
        cmocka_unit_test(a_stream_may_be_cut_anywhere_and_have_running_status_and_clock_bytes),
        cmocka_unit_test(an_8_bit_wave_goes_on_after_an_f7_at_the_edge_of_a_piece),
        cmocka_unit_test(a_broken_exclusive_is_reported_and_the_other_bytes_count),
        cmocka_unit_test(a_flood_of_waiting_messages_loses_none),
        cmocka_unit_test(silence_ends_held_and_waiting_notes_and_a_reset_forgets_everything),
        cmocka_unit_test(a_change_of_chip_keeps_programs_controllers_and_patches),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
