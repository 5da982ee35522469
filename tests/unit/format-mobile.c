#include "tests/support/files.h"
#include "tests/support/unit.h"

/* Three notes of five bytes each, at 40, 120 and 240 ms. */
#define NOTES 10, 0x90, 60, 100, 5, 20, 0x90, 62, 100, 5, 30, 0x90, 64, 100, 5
#define AT(offset) 0, 0, 0, offset

static const struct smaf_document *load_sequence(struct bytes sequence)
{
    return load(smaf_of(mobile_track(5, CHUNK("Mtsq", sequence))));
}

static const struct smaf_document *load_track(struct bytes header, struct bytes chunks)
{
    struct bytes status = bytes_repeat(BYTES(0), header.data[0] == 3 ? 32 : 16);
    return load(smaf_of(CHUNK("MTR\5", header, status, chunks)));
}

static void assert_note(const struct smaf_document *document, size_t n, uint32_t time_ms,
                        unsigned key)
{
    assert_int_equal(nth_event(document, EVENT_NOTE_ON, n)->time_ms, time_ms);
    assert_int_equal(nth_event(document, EVENT_NOTE_ON, n)->number, key);
}

TEST(each_channel_message_becomes_its_event)
{
    const struct smaf_document *document =
        load_sequence(BYTES(0, 0xB2, 7, 90, 0, 0xA0, 1, 2, 0, 0xD0, 1, 0, 0xFF, 0, 1, 0xC3, 40, 1,
                            0xE4, 0x01, 0x41, MOBILE_END(0)));
    assert_int_equal(document->event_count, 3);
    const struct event *events = document->events;
    assert_memory_equal(&events[0].type, ((uint8_t[]){EVENT_CONTROL, 2, 7, 90}), 4);
    assert_memory_equal(&events[1].type, ((uint8_t[]){EVENT_PROGRAM, 3, 40}), 3);
    assert_int_equal(events[2].bend, 0x2081);
    assert_int_equal(events[2].time_ms, 8);
}

TEST(a_channel_remembers_its_velocity_until_its_controllers_are_reset)
{
    const struct smaf_document *document =
        load_sequence(BYTES(0, 0x90, 60, 99, 1, 1, 0x80, 60, 1, 1, 0x81, 60, 1, 0, 0xB0, 121, 0, 1,
                            0x80, 60, 1, MOBILE_END(1)));
    static const uint8_t velocities[] = {99, 99, 64, 64};
    for (size_t i = 0; i < ARRAY_SIZE(velocities); i++)
        assert_int_equal(nth_event(document, EVENT_NOTE_ON, i)->value, velocities[i]);
}

TEST(a_channel_keeps_the_mode_that_its_first_note_has)
{
    const struct smaf_document *document = load_sequence(BYTES(
        0, 0x90, 60, 99, 1, 1, 0xB0, CONTROL_MONO, 1, 0, 0xB1, CONTROL_MONO, 1, MOBILE_END(1)));
    assert_int_equal(count_events(document, EVENT_CONTROL), 1);
    assert_int_equal(nth_event(document, EVENT_CONTROL, 0)->channel, 1);
}

static const struct smaf_document *load_ma5_setup(struct bytes setup)
{
    return load(smaf_of(
        mobile_track(6, JOIN(CHUNK("Mtsu", setup), CHUNK("Mtsq", BYTES(NOTES, MOBILE_END(9)))))));
}

TEST(an_ma5_takes_16_filter_voices_if_the_filter_has_a_channel)
{
    struct bytes channel = BYTES(0xF0, 7, 0x43, 0x79, 7, 0x7F, 0x0D, 3, 0xF7);
    struct bytes voice = JOIN(BYTES(0xF0, 55, 0x43, 0x79, 7, 0x7F, 1, 0x7C, 1, 0, 0, 2),
                              bytes_repeat(BYTES(0), 27 + 17), BYTES(0xF7));
    struct bytes voices = bytes_repeat(voice, 17);
    assert_int_equal(count_events(load_ma5_setup(voices), EVENT_PATCH), 0);
    assert_int_equal(count_events(load_ma5_setup(JOIN(channel, voices)), EVENT_PATCH), 16);
    const struct smaf_document *document = load_ma5_setup(JOIN(voice, channel));
    assert_int_equal(count_events(document, EVENT_PATCH), 1);
    assert_int_equal(nth_event(document, EVENT_FILTER_CHANNEL, 0)->number, 3);
}

TEST(an_ma5_file_has_no_universal_master_volume)
{
    const struct smaf_document *document =
        load_ma5_setup(BYTES(0xF0, 7, 0x7F, 0x7F, 4, 1, 0, 70, 0xF7));
    assert_int_equal(count_events(document, EVENT_MASTER_VOLUME), 0);
}

TEST(notes_with_no_gate_time_or_velocity_do_not_sound)
{
    assert_int_equal(
        load_sequence(BYTES(0, 0x90, 60, 99, 0, 0, 0x90, 60, 0, 9, MOBILE_END(9)))->event_count, 0);
}

TEST(a_note_ends_before_the_next_begins_at_the_same_instant)
{
    const struct smaf_document *document = load_sequence(
        BYTES(0, 0x90, 60, 99, 0x81, 0, 0x81, 0, 0xC0, 1, 0, 0x80, 60, 1, MOBILE_END(1)));
    static const uint8_t order[] = {EVENT_NOTE_ON, EVENT_NOTE_OFF, EVENT_PROGRAM, EVENT_NOTE_ON};
    for (size_t i = 0; i < ARRAY_SIZE(order); i++)
        assert_int_equal(document->events[i].type, order[i]);
    assert_int_equal(document->events[1].time_ms, 512);
}

TEST(durations_and_gates_follow_each_time_base)
{
    static const uint8_t codes[] = {0, 1, 2, 3, 0x10, 0x11, 0x12, 0x13};
    static const uint8_t milliseconds[] = {1, 2, 4, 5, 10, 20, 40, 50};
    for (size_t i = 0; i < ARRAY_SIZE(codes); i++) {
        const struct smaf_document *document =
            load_track(BYTES(2, 0, codes[i], codes[7 - i]), CHUNK("Mtsq", BYTES(NOTES)));
        assert_note(document, 0, 10u * milliseconds[i], 60);
        assert_int_equal(document->events[0].gate_ms, 5 * milliseconds[7 - i]);
    }
}

TEST(the_end_marker_cuts_notes_and_without_it_they_ring_out)
{
    assert_int_equal(load_sequence(BYTES(NOTES, MOBILE_END(1), NOTES))->stop_ms, 244);
    const struct smaf_document *document = load_sequence(BYTES(NOTES));
    assert_int_equal(document->stop_ms, 260);
    assert_warned(document, "no end marker");
}

TEST(points_and_phrases_stand_before_the_duration_at_their_offset)
{
    struct bytes info = CHUNK("MspI", BYTES('s', 't', ':', AT(5), ',', 's', 'p', ':', AT(15), ',',
                                            'P', 'A', ':', AT(10), AT(','), ','));
    const struct smaf_document *document =
        load(smaf_of(mobile_track(5, JOIN(info, CHUNK("Mtsq", BYTES(NOTES, MOBILE_END(10)))))));
    assert_int_equal(document->start_ms, 40);
    assert_int_equal(document->stop_ms, 240);
    assert_string_equal(document->phrases[0].name, "PA");
    assert_int_equal(document->phrases[0].start_ms, 120);
    assert_int_equal(document->phrases[0].stop_ms, 280);
}

TEST(a_start_point_after_the_stop_point_is_ignored)
{
    struct bytes info = CHUNK("MspI", BYTES('s', 't', ':', AT(10), ',', 's', 'p', ':', AT(5), ','));
    const struct smaf_document *document =
        load(smaf_of(mobile_track(5, JOIN(info, CHUNK("Mtsq", BYTES(NOTES, MOBILE_END(10)))))));
    assert_int_equal(smaf_document_length_ms(document), 280);
    assert_warned(document, "start point");
}

TEST(an_ma5_takes_its_points_from_the_optional_data)
{
    struct bytes data = CHUNK("OPDA", CHUNK("Pro\5", BYTES(AT(0), AT(3), AT(50))));
    const struct smaf_document *document =
        load(smaf_of(JOIN(data, mobile_track(6, CHUNK("Mtsq", BYTES(NOTES, MOBILE_END(10)))))));
    assert_int_equal(document->start_ms, 12);
    assert_int_equal(document->stop_ms, 200);
}

TEST(sub_sequences_play_in_the_order_of_their_list)
{
    struct bytes info = CHUNK("MspI",
                              BYTES('s', 't', ':', 1, ',', 's', 'p', ':', 3, ',', 'P', 'a', ':',
                                    AT(0), AT(5), ',', 'P', 'S', ':', AT(10), AT(15), ','),
                              TEXT("SL:SaSa,"));
    const struct smaf_document *document =
        load_track(BYTES(2, 1, 2, 2), JOIN(info, CHUNK("Mtsq", BYTES(NOTES, MOBILE_END(0)))));
    assert_note(document, 0, 120, 64);
    assert_note(document, 1, 160, 60);
    assert_note(document, 2, 280, 64);
    assert_note(document, 3, 320, 60);
    assert_int_equal(document->start_ms, 120);
    assert_int_equal(document->stop_ms, 280);
    assert_int_equal(document->phrases[1].start_ms, 120);
    assert_int_equal(document->warning_count, 0);
}

TEST(a_huffman_sequence_is_expanded_as_far_as_it_goes)
{
    /* The tree is 1 0:05 1 0:90 0:3C, and the codes 0 10 11 0 0 are one note. */
    struct bytes tree_and_two_notes = BYTES(0x81, 0x69, 0x01, 0xE2, 0xC5, 0x80);
    const struct smaf_document *document =
        load_track(BYTES(1, 0, 2, 2), CHUNK("Mtsq", BYTES(AT(10)), tree_and_two_notes));
    assert_note(document, 0, 20, 0x3C);
    assert_note(document, 1, 40, 0x3C);
    assert_warned(load_track(BYTES(1, 0, 2, 2), CHUNK("Mtsq", BYTES(AT(99)), tree_and_two_notes)),
                  "cut short");
}

TEST(an_ma7_has_thirty_two_channels)
{
    const struct smaf_document *document =
        load_track(BYTES(3, 0, 2, 2), CHUNK("Mtsq", BYTES(0, 0x12, 60, 99, 1, 0, 0x92, 61, 99, 1, 0,
                                                          0x32, 91, 40, MOBILE_END(1))));
    assert_int_equal(document->chip, CHIP_MA7);
    assert_int_equal(nth_event(document, EVENT_NOTE_ON, 0)->channel, 2);
    assert_int_equal(nth_event(document, EVENT_NOTE_ON, 1)->channel, 18);
    assert_null(document->unplayed[0]);
}

TEST(channel_status_gives_key_control_vibration_and_led)
{
    const struct smaf_document *document =
        load(smaf_of(CHUNK("MTR\5", BYTES(2, 0, 2, 2, 0xA1, 0x53, 0xC0), bytes_repeat(BYTES(0), 13),
                           CHUNK("Mtsq", BYTES(NOTES)))));
    const struct channel_status expected[] = {
        {.key_control = KEY_CONTROL_ON, .type = 1, .vibration = true},
        {.key_control = KEY_CONTROL_OFF, .type = 3, .led = true},
        {.key_control = KEY_CONTROL_UNSPECIFIED},
    };
    assert_memory_equal(document->channels, expected, sizeof(expected));
}

TEST(setup_data_leads_and_a_damaged_exclusive_is_skipped)
{
    struct bytes setup = CHUNK("Mtsu", BYTES(0xF0, 8, 0x43, 0x79, 6, 0x7F, 1, 0x7C, 1, 0xF7, 0xF0,
                                             7, 0x43, 0x79, 6, 0x7F, 7, 1, 0xF7));
    const struct smaf_document *document =
        load(smaf_of(mobile_track(5, JOIN(CHUNK("Mtsq", BYTES(0, 0xC0, 1, NOTES)), setup))));
    assert_int_equal(document->setup_count, 1);
    assert_int_equal(document->events[0].type, EVENT_STREAM_RESERVE);
    assert_warned(document, "its voice is too short");
}

TEST(speech_is_named)
{
    struct bytes chunks = JOIN(CHUNK("Mtsq", BYTES(NOTES)), CHUNK("Mthv", TEXT("")));
    assert_string_equal(load(smaf_of(mobile_track(6, chunks)))->unplayed[0], "speech");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_channel_message_becomes_its_event),
        cmocka_unit_test(a_channel_remembers_its_velocity_until_its_controllers_are_reset),
        cmocka_unit_test(a_channel_keeps_the_mode_that_its_first_note_has),
        cmocka_unit_test(an_ma5_takes_16_filter_voices_if_the_filter_has_a_channel),
        cmocka_unit_test(an_ma5_file_has_no_universal_master_volume),
        cmocka_unit_test(notes_with_no_gate_time_or_velocity_do_not_sound),
        cmocka_unit_test(a_note_ends_before_the_next_begins_at_the_same_instant),
        cmocka_unit_test(durations_and_gates_follow_each_time_base),
        cmocka_unit_test(the_end_marker_cuts_notes_and_without_it_they_ring_out),
        cmocka_unit_test(points_and_phrases_stand_before_the_duration_at_their_offset),
        cmocka_unit_test(a_start_point_after_the_stop_point_is_ignored),
        cmocka_unit_test(an_ma5_takes_its_points_from_the_optional_data),
        cmocka_unit_test(sub_sequences_play_in_the_order_of_their_list),
        cmocka_unit_test(a_huffman_sequence_is_expanded_as_far_as_it_goes),
        cmocka_unit_test(an_ma7_has_thirty_two_channels),
        cmocka_unit_test(channel_status_gives_key_control_vibration_and_led),
        cmocka_unit_test(setup_data_leads_and_a_damaged_exclusive_is_skipped),
        cmocka_unit_test(speech_is_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
