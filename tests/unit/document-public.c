/* What a program learns of a file through the public headers alone. */
#include <errno.h>

#include <smaf/check.h>

#include "tests/support/files.h"
#include "tests/support/unit.h"

static struct bytes ringtone(void)
{
    return container_of(JOIN(
        CHUNK("CNTI", BYTES(0, 0x33, 1, 0xFD, 7), TEXT("ST:One,AN:Two,")),
        CHUNK("MTR\5", BYTES(2, 0, 2, 2), bytes_repeat(BYTES(0), 16),
              CHUNK("MspI", TEXT("st:\0\0\0\5,PA:\0\0\0\5\0\0\0\12,")),
              CHUNK("Mtsq", BYTES(5, 0x90, 60, 100, 1, 20, 0x93, 60, 100, 1, 10, 0xFF, 0x2F, 0)),
              CHUNK("Mthv", BYTES(0)))));
}

TEST(the_probe_needs_only_the_first_bytes)
{
    static const struct {
        const char head[SMAF_PROBE_BYTES];
        enum smaf_format format;
    } cases[] = {
        {"MMMD", SMAF_FORMAT_SMAF},          {"MThd", SMAF_FORMAT_MIDI},
        {"RIFF....RMID", SMAF_FORMAT_MIDI},  {"VOM5", SMAF_FORMAT_BANK},
        {"RIFF....WAVE", SMAF_FORMAT_OTHER}, {"MMM", SMAF_FORMAT_UNKNOWN},
    };
    for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
        const char *name;
        assert_int_equal(smaf_probe(cases[i].head, SMAF_PROBE_BYTES, &name), cases[i].format);
        assert_int_equal(name == NULL, cases[i].format == SMAF_FORMAT_UNKNOWN);
    }
    assert_int_equal(smaf_probe(NULL, 0, NULL), SMAF_FORMAT_UNKNOWN);
}

TEST(a_document_gives_its_properties_and_refuses_unknown_ones)
{
    const struct smaf_document *document = load(ringtone());

    assert_string_equal(smaf_document_chip(document), "MA-3");
    assert_int_equal(smaf_document_get(document, SMAF_DOCUMENT_FORMAT), SMAF_FORMAT_SMAF);
    assert_int_equal(smaf_document_get(document, SMAF_DOCUMENT_START_MS), 20);
    assert_int_equal(smaf_document_get(document, SMAF_DOCUMENT_NOTES), 2);
    assert_int_equal(smaf_document_get(document, SMAF_DOCUMENT_CHANNELS), 1 << 0 | 1 << 3);
    assert_int_equal(smaf_document_get(document, SMAF_DOCUMENT_FM_VOICES), 32);
    assert_int_equal(smaf_document_get(document, SMAF_DOCUMENT_HAS_GRAPHICS), 0);
    assert_int_equal(smaf_document_get(document, SMAF_DOCUMENT_COPY_STATUS),
                     SMAF_COPY_NO_TRANSFER | SMAF_COPY_NO_EDIT);
    assert_int_equal(smaf_document_get(document, SMAF_DOCUMENT_COPY_COUNT), 7);
    assert_int_equal(smaf_document_get(document, (enum smaf_document_property)1000), -EINVAL);
}

TEST(a_document_lists_its_tags_phrases_and_what_is_not_played)
{
    const struct smaf_document *document = load(ringtone());
    uint32_t start_ms, stop_ms;

    assert_string_equal(smaf_document_tag_name(document, 1), "AN");
    assert_null(smaf_document_tag_name(document, 2));
    assert_string_equal(smaf_document_phrase(document, 0, &start_ms, &stop_ms), "PA");
    assert_int_equal(start_ms, 20);
    assert_int_equal(stop_ms, 100);
    assert_null(smaf_document_phrase(document, 1, NULL, NULL));
    assert_string_equal(smaf_document_unplayed(document, 0), "speech");
    assert_null(smaf_document_unplayed(document, 1));
}

static enum smaf_verdict verdict_on(struct bytes file)
{
    struct smaf_check *check;

    assert_int_equal(smaf_check_new(&check, file.data, file.size, NULL, NULL), 0);
    enum smaf_verdict verdict = smaf_check_verdict(check);
    assert_int_equal(smaf_check_fault(check, 0) == NULL, verdict == SMAF_VERDICT_PASSES);
    smaf_check_free(check);
    return verdict;
}

TEST(a_bad_file_is_a_verdict_and_not_a_failure)
{
    struct bytes cut = ringtone();

    cut.size--;
    assert_int_equal(verdict_on(ringtone()), SMAF_VERDICT_PASSES);
    assert_int_equal(verdict_on(cut), SMAF_VERDICT_FAILS);
    assert_int_equal(verdict_on(TEXT("PK\3\4")), SMAF_VERDICT_UNREADABLE);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_probe_needs_only_the_first_bytes),
        cmocka_unit_test(a_document_gives_its_properties_and_refuses_unknown_ones),
        cmocka_unit_test(a_document_lists_its_tags_phrases_and_what_is_not_played),
        cmocka_unit_test(a_bad_file_is_a_verdict_and_not_a_failure),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
