#include <errno.h>
#include <string.h>

#include "read/smaf/crc.h"
#include "tests/support/files.h"
#include "tests/support/unit.h"

static struct bytes two_notes(void)
{
    return CHUNK("Mtsq", BYTES(0, 0x90, 60, 100, 10, 10, 0x90, 62, 100, 10, MOBILE_END(10)));
}

static struct bytes plain_file(void)
{
    return smaf_of(mobile_track(5, two_notes()));
}

static struct bytes handy_note(uint8_t number)
{
    return handy_track(number, CHUNK("Mtsq", BYTES(0, 0x29, 10, HANDY_END)));
}

/* The file with a change to the last byte of the size after `name`. */
static struct bytes resized(struct bytes file, const char *name, int change)
{
    uint8_t *header = memmem(JOIN(file).data, file.size, name, strlen(name));
    size_t offset =
        (size_t)((uint8_t *)memmem(file.data, file.size, name, strlen(name)) - file.data);
    header[7] = (uint8_t)(header[7] + change);
    return (struct bytes){header - offset, file.size};
}

TEST(the_crc_is_that_of_the_specification)
{
    assert_int_equal(crc_of((const uint8_t *)"123456789", 9), 0xD64E);
}

TEST(a_sound_file_has_no_warning)
{
    const struct smaf_document *document = load(plain_file());
    assert_null(smaf_document_warning(document, 0));
    assert_int_equal(smaf_document_length_ms(document), 80);
}

TEST(a_wrong_crc_is_a_warning)
{
    struct bytes file = plain_file();
    file.size -= 2;
    assert_warned(load(JOIN(file, BYTES(1, 2))), "the CRC at byte 71 is 0102");
}

TEST(trailing_bytes_are_a_warning_and_are_not_read)
{
    const struct smaf_document *document = load(JOIN(plain_file(), mobile_track(6, two_notes())));
    assert_warned(document, "trail");
    assert_int_equal(document->chip, CHIP_MA3);
}

TEST(unknown_chunks_are_skipped_at_every_level)
{
    struct bytes unknown = JOIN(CHUNK("Zzzz", TEXT("Mtsq")), CHUNK("\1\2\3\4", TEXT("")));
    const struct smaf_document *document =
        load(smaf_of(JOIN(unknown, mobile_track(5, JOIN(unknown, two_notes(), unknown)), unknown)));
    assert_int_equal(document->warning_count, 0);
    assert_int_equal(count_events(document, EVENT_NOTE_ON), 2);
}

TEST(a_file_cut_anywhere_plays_its_whole_notes_or_names_the_place)
{
    struct bytes file = plain_file();
    size_t first_note_end = file.size - 2 - 4 - 5;
    for (size_t size = 4; size < file.size; size++) {
        struct bytes cut = {file.data, size};
        if (size < first_note_end) {
            assert_refused(cut, -EBADMSG, "cut short at byte");
            continue;
        }
        const struct smaf_document *document = load(cut);
        assert_warned(document, "cut short at byte");
        assert_int_equal(smaf_document_length_ms(document), size < first_note_end + 5 ? 40 : 80);
    }
}

TEST(a_wrong_size_at_any_level_loses_no_note)
{
    struct bytes setup = CHUNK("Mtsu", BYTES(0xF0, 6, 0x43, 0x79, 6, 0x7F, 0x7F, 0xF7));
    struct bytes file = smaf_of(mobile_track(5, JOIN(setup, two_notes())));
    const char *names[] = {"MMMD", "CNTI", "Mtsu"};
    for (size_t i = 0; i < ARRAY_SIZE(names); i++) {
        for (int change = -5; change <= 100; change += 7) {
            const struct smaf_document *document = load(resized(file, names[i], change));
            assert_int_equal(count_events(document, EVENT_NOTE_ON), 2);
            assert_int_not_equal(document->warning_count, 0);
        }
    }
    assert_int_equal(count_events(load(resized(file, "MTR", -12)), EVENT_NOTE_ON), 2);
    assert_int_equal(count_events(load(resized(file, "Mtsq", -12)), EVENT_NOTE_ON), 2);
    assert_int_equal(count_events(load(resized(file, "Mtsq", 50)), EVENT_NOTE_ON), 2);
}

TEST(the_newest_chip_plays)
{
    struct bytes ma1 = handy_note(0), ma2 = handy_note(1);
    struct bytes ma3 = mobile_track(5, two_notes()), ma5 = mobile_track(6, two_notes());
    assert_int_equal(load(smaf_of(ma1))->chip, CHIP_MA1);
    assert_int_equal(load(smaf_of(JOIN(ma1, ma2)))->chip, CHIP_MA2);
    assert_int_equal(load(smaf_of(JOIN(ma3, ma2)))->chip, CHIP_MA3);
    const struct smaf_document *document = load(smaf_of(JOIN(ma1, ma2, ma5, ma3)));
    assert_int_equal(document->chip, CHIP_MA5);
    assert_int_equal(count_events(document, EVENT_NOTE_ON), 2);
    assert_string_equal(document->unplayed[0], "tracks for an older chip");
}

TEST(a_handy_phone_content_type_chooses_the_older_track)
{
    struct bytes tracks = JOIN(handy_note(1), mobile_track(5, two_notes()));
    struct bytes file = smaf_of(tracks);
    const size_t content_type = 17;
    ((uint8_t *)file.data)[content_type] = 0x01;
    assert_int_equal(load(file)->chip, CHIP_MA2);
    assert_string_equal(load(file)->unplayed[0], "tracks for a newer chip");
}

TEST(an_older_track_stands_in_for_one_that_cannot_be_read)
{
    const struct smaf_document *document =
        load(smaf_of(JOIN(CHUNK("MTR\6", BYTES(9, 0, 2, 2)), handy_note(1))));
    assert_int_equal(document->chip, CHIP_MA2);
    assert_warned(document, "unknown track format 9");
}

TEST(the_content_type_sets_the_voice_mode)
{
    static const uint8_t cases[][3] = {{5, 0x32, 16}, {5, 0x53, 32}, {6, 0x35, 16}, {6, 0x36, 32}};
    for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
        struct bytes info = CHUNK("CNTI", BYTES(0, cases[i][1], 1, 0, 0));
        struct bytes file = container_of(JOIN(info, mobile_track(cases[i][0], two_notes())));
        assert_int_equal(load(file)->fm_voices, cases[i][2]);
    }
}

TEST(a_file_that_cannot_be_played_gets_the_cause_and_the_offset)
{
    assert_refused(TEXT(""), -EBADMSG, "empty");
    assert_refused(smaf_of(TEXT("")), -EBADMSG, "no score or audio track from byte 8");
    assert_refused(smaf_of(mobile_track(5, TEXT(""))), -EBADMSG,
                   "track at byte 21 has no sequence");
    assert_refused(smaf_of(CHUNK("MTR\1", BYTES(0, 0, 2, 7, 0, 0))), -EBADMSG,
                   "unknown time base at byte 32");
    assert_refused(smaf_of(mobile_track(5, CHUNK("Mtsq", BYTES(0, 0xC0, 1, 0, 0x20)))), -EBADMSG,
                   "breaks off at byte 60");
}

TEST(other_formats_are_named)
{
    assert_refused(TEXT("melo\0\0\0\0"), -EBADMSG, "MFi");
    assert_refused(TEXT("RIFF\0\0\0\0WAVE"), -EBADMSG, "RIFF WAVE");
    assert_refused(TEXT("PK\3\4"), -EBADMSG, "ZIP");
    assert_refused(TEXT("anything"), -EBADMSG, "not a SMAF");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_crc_is_that_of_the_specification),
        cmocka_unit_test(a_sound_file_has_no_warning),
        cmocka_unit_test(a_wrong_crc_is_a_warning),
        cmocka_unit_test(trailing_bytes_are_a_warning_and_are_not_read),
        cmocka_unit_test(unknown_chunks_are_skipped_at_every_level),
        cmocka_unit_test(a_file_cut_anywhere_plays_its_whole_notes_or_names_the_place),
        cmocka_unit_test(a_wrong_size_at_any_level_loses_no_note),
        cmocka_unit_test(the_newest_chip_plays),
        cmocka_unit_test(a_handy_phone_content_type_chooses_the_older_track),
        cmocka_unit_test(an_older_track_stands_in_for_one_that_cannot_be_read),
        cmocka_unit_test(the_content_type_sets_the_voice_mode),
        cmocka_unit_test(a_file_that_cannot_be_played_gets_the_cause_and_the_offset),
        cmocka_unit_test(other_formats_are_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
