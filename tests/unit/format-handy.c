#include "tests/support/files.h"
#include "tests/support/unit.h"

#define A440 0x29
#define MA2_VOICE(program, tl)                                                                     \
    0xFF, 0xF0, 18, 0x43, 3, 0, 0, program, 0, 1, 0x14, 0xF0, 0xF0, (tl) << 2, 0, 0x14, 0xF0,      \
        0xF0, 0, 0, 0xF7

static const struct smaf_document *load_sequence(struct bytes sequence)
{
    return load(smaf_of(handy_track(1, CHUNK("Mtsq", sequence, BYTES(HANDY_END)))));
}

TEST(keys_follow_the_octave_and_its_shift)
{
    const struct smaf_document *document =
        load_sequence(BYTES(0, A440, 1, 1, 0x01, 1, 1, 0x3C, 1, 0, 0, 0x32, 0x82, 1, A440, 1, 0, 0,
                            0x32, 1, 1, A440, 1, 1, 0x40 | A440, 1));
    static const uint8_t keys[] = {69, 37, 84, 45, 81, 69};
    for (size_t i = 0; i < ARRAY_SIZE(keys); i++)
        assert_int_equal(nth_event(document, EVENT_NOTE_ON, i)->number, keys[i]);
}

TEST(two_byte_times_start_at_128_and_notes_ring_past_the_end_marker)
{
    const struct smaf_document *document =
        load_sequence(BYTES(0x80, 0, 0xFF, 0, 1, A440, 0xFF, 0x7F));
    assert_int_equal(document->events[0].time_ms, 129 * 4);
    assert_int_equal(document->events[0].gate_ms, 16511 * 4);
    assert_int_equal(document->stop_ms, (129 + 16511) * 4);
}

TEST(standard_controls_become_midi_controllers)
{
    const struct smaf_document *document =
        load_sequence(BYTES(0, 0, 0x71, 0x82, 0, 0, 0x73, 3, 0, 0, 0x77, 70, 0, 0, 0x7A, 10, 0, 0,
                            0x7B, 11, 0, 0, 0x70, 36, 0, 0, 0x74, 0x41));
    static const uint8_t controls[][2] = {{0, BANK_DRUMS}, {32, 2},  {1, 3},
                                          {7, 70},         {10, 10}, {11, 11}};
    for (size_t i = 0; i < ARRAY_SIZE(controls); i++) {
        const struct event *event = nth_event(document, EVENT_CONTROL, i);
        assert_int_equal(event->channel, 1);
        assert_int_equal(event->number, controls[i][0]);
        assert_int_equal(event->value, controls[i][1]);
    }
    assert_int_equal(nth_event(document, EVENT_PROGRAM, 0)->number, 36);
    assert_int_equal(nth_event(document, EVENT_BEND, 0)->bend, 0x41 << 7);
}

TEST(every_short_form_has_the_value_of_the_specification)
{
    for (uint8_t n = 1; n <= 14; n++) {
        const struct smaf_document *document =
            load_sequence(BYTES(1, 0, n, 0, 0, 0x10 | n, 0, 0, 0x20 | n));
        assert_int_equal(document->events[0].number, CONTROL_EXPRESSION);
        assert_int_equal(document->events[0].value, n == 1 ? 0 : 15 + 8 * n);
        assert_int_equal(document->events[1].bend >> 7, 8 * n);
        assert_int_equal(document->events[2].number, CONTROL_MODULATION);
        assert_int_equal(document->events[2].value, n <= 11 ? 8 * (n - 1) : MIN(16 * (n - 6), 127));
    }
}

TEST(tracks_merge_by_time_and_the_longest_sets_the_length)
{
    struct bytes third = CHUNK("MTR\3", BYTES(0, 0, 2, 2, 0x0D, 0),
                               CHUNK("Mtsq", BYTES(1, 0x40 | A440, 50, HANDY_END)));
    struct bytes first = handy_track(1, CHUNK("Mtsq", BYTES(2, A440, 1, HANDY_END)));
    const struct smaf_document *document = load(smaf_of(JOIN(first, third)));
    assert_int_equal(nth_event(document, EVENT_NOTE_ON, 0)->channel, 9);
    assert_int_equal(nth_event(document, EVENT_NOTE_ON, 1)->channel, 0);
    assert_int_equal(document->stop_ms, 204);
    assert_int_equal(document->channels[8].key_control, KEY_CONTROL_OFF);
    assert_int_equal(document->channels[9].key_control, KEY_CONTROL_ON);
    assert_true(document->channels[9].vibration);
}

TEST(the_first_of_two_voices_with_one_address_counts)
{
    struct bytes setup = CHUNK("Mtsu", BYTES(MA2_VOICE(5, 1), MA2_VOICE(5, 2), MA2_VOICE(6, 3)));
    const struct smaf_document *document =
        load(smaf_of(handy_track(1, JOIN(setup, CHUNK("Mtsq", BYTES(HANDY_END))))));
    assert_int_equal(count_events(document, EVENT_PATCH), 2);
    assert_int_equal(nth_event(document, EVENT_PATCH, 0)->patch->operators[0].tl, 1);
}

TEST(an_ma2_file_has_room_for_16_voices)
{
    struct bytes voices = BYTES(MA2_VOICE(0, 1));
    for (uint8_t program = 1; program < 18; program++)
        voices = JOIN(voices, BYTES(MA2_VOICE(program, 1)));
    const struct smaf_document *document =
        load(smaf_of(handy_track(1, JOIN(CHUNK("Mtsu", voices), CHUNK("Mtsq", BYTES(HANDY_END))))));
    assert_int_equal(count_events(document, EVENT_PATCH), 16);
    assert_int_equal(nth_event(document, EVENT_PATCH, 15)->patch->address.program, 15);
}

TEST(register_writes_keep_their_time)
{
    const struct smaf_document *document =
        load_sequence(BYTES(3, 0xFF, 0xF0, 6, 0x43, 3, 0x90, 0xB2, 0xF7, 0xF7));
    const struct event *event = nth_event(document, EVENT_REGISTER, 0);
    assert_int_equal(event->time_ms, 12);
    assert_int_equal(event->number, 0xB2);
    assert_int_equal(event->value, 0xF7);
}

TEST(the_programs_of_a_phrase_index_its_voices)
{
    struct bytes voices =
        CHUNK("VOIC", CHUNK("DEVO", BYTES(73)), CHUNK("EXVO", BYTES(MA2_VOICE(0, 9))));
    struct bytes sequence = CHUNK("SEQU", BYTES(1, 0, 0x70, 1, 1, 0x40 | A440, 2, 3, 0xFF, 0));
    const struct smaf_document *document =
        load(smaf_of(CHUNK("MMMG", BYTES(1, 20), voices, sequence)));
    assert_int_equal(document->chip, CHIP_PHRASE);
    assert_int_equal(document->warning_count, 0);
    assert_int_equal(smaf_document_length_ms(document), 100);
    assert_int_equal(nth_event(document, EVENT_PROGRAM, 0)->number, 73);
    const struct event *chosen = nth_event(document, EVENT_PROGRAM, 4);
    const struct patch_address *own = &nth_event(document, EVENT_PATCH, 0)->patch->address;
    assert_int_equal(chosen->number, own->program);
    assert_int_equal(chosen[-1].value, own->bank_lsb);

    const struct event *volume = nth_event(document, EVENT_PROGRAM, 0) + 1;
    assert_int_equal(volume->number, CONTROL_VOLUME);
    assert_int_equal(volume->value, 127);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(keys_follow_the_octave_and_its_shift),
        cmocka_unit_test(two_byte_times_start_at_128_and_notes_ring_past_the_end_marker),
        cmocka_unit_test(standard_controls_become_midi_controllers),
        cmocka_unit_test(every_short_form_has_the_value_of_the_specification),
        cmocka_unit_test(tracks_merge_by_time_and_the_longest_sets_the_length),
        cmocka_unit_test(the_first_of_two_voices_with_one_address_counts),
        cmocka_unit_test(an_ma2_file_has_room_for_16_voices),
        cmocka_unit_test(register_writes_keep_their_time),
        cmocka_unit_test(the_programs_of_a_phrase_index_its_voices),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
