#include "read/smaf/master.h"
#include "tests/support/files.h"
#include "tests/support/unit.h"

static const struct smaf_document *load_master(uint8_t format, struct bytes sequence)
{
    struct bytes master =
        CHUNK("MSTR", BYTES(format, 0, 0x10, 4, 1, 2, 3, 4), CHUNK("Mssq", sequence));
    return load(smaf_of(JOIN(master, mobile_track(5, CHUNK("Mtsq", BYTES(MOBILE_END(1)))))));
}

static void assert_named(const struct event *event, const char *expected)
{
    char name[MASTER_NAME_BYTES];
    master_name(event, name);
    assert_string_equal(name, expected);
}

static void assert_event(struct bytes event, enum event_type type, const char *name)
{
    const struct smaf_document *document = load_master(0, JOIN(BYTES(3), event, BYTES(HANDY_END)));
    assert_int_equal(document->event_count, 1);
    assert_int_equal(document->events[0].type, type);
    assert_int_equal(document->events[0].time_ms, 30);
    assert_named(&document->events[0], name);
}

TEST(chords_have_a_root_a_type_and_perhaps_a_bass)
{
    assert_event(BYTES(0x99, 0), EVENT_CHORD, "C");
    assert_event(BYTES(0xA4, 0x80 | 10, 0x97, 0), EVENT_CHORD, "F#m7/Bb");
    assert_event(BYTES(0x9D, 32), EVENT_CHORD, "Gsus4");
}

TEST(keys_count_sharps_or_flats)
{
    assert_event(BYTES(0xB8, 0x00), EVENT_KEY_SIGNATURE, "C");
    assert_event(BYTES(0xB8, 0x06), EVENT_KEY_SIGNATURE, "F#");
    assert_event(BYTES(0xB8, 0x09), EVENT_KEY_SIGNATURE, "Cb");
    assert_event(BYTES(0xB8, 0x1A), EVENT_KEY_SIGNATURE, "Ebm");
    assert_event(BYTES(0xB8, 0x17), EVENT_KEY_SIGNATURE, "A#m");
}

TEST(time_tempo_bars_and_rehearsal_marks)
{
    assert_event(BYTES(0xBB, 6), EVENT_TIME_SIGNATURE, "6/8");
    assert_event(BYTES(0xF0, 0x9E, 0xC2, 0x20), EVENT_TEMPO, "120.00");
    assert_event(BYTES(0xF0, 0x81, 0xB7, 0x8D, 0x40), EVENT_TEMPO, "20.00");
    assert_event(BYTES(0x71), EVENT_BAR, "");
    assert_event(BYTES(0x40), EVENT_REHEARSAL, "intro");
    assert_event(BYTES(0x4F), EVENT_REHEARSAL, "M");
}

TEST(unknown_and_lengthened_events_are_passed_over)
{
    const struct smaf_document *document = load_master(
        0, BYTES(1, 0xE0, 0x81, 1, 0x80, 0, 0, 1, 0xBA, 0x83, 5, 1, 0xBE, 4, HANDY_END));
    assert_int_equal(document->event_count, 1);
    assert_int_equal(document->events[0].time_ms, 1300);
    assert_named(&document->events[0], "3/4");
    assert_int_equal(smaf_document_length_ms(document), 4);
}

TEST(an_ma7_master_track_holds_meta_events)
{
    const struct smaf_document *document = load_master(
        1, BYTES(0, 0xFF, 0x51, 3, 0x07, 0xA1, 0x20, 1, 0xFF, 0x58, 2, 3, 2, MOBILE_END(0)));
    assert_named(&document->events[0], "120.00");
    assert_named(&document->events[1], "3/4");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(chords_have_a_root_a_type_and_perhaps_a_bass),
        cmocka_unit_test(keys_count_sharps_or_flats),
        cmocka_unit_test(time_tempo_bars_and_rehearsal_marks),
        cmocka_unit_test(unknown_and_lengthened_events_are_passed_over),
        cmocka_unit_test(an_ma7_master_track_holds_meta_events),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
