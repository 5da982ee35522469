#include "read/charset.h"
#include "tests/support/files.h"
#include "tests/support/unit.h"

static const struct smaf_document *load_tagged(uint8_t code_type, struct bytes option,
                                               struct bytes chunks)
{
    struct bytes track = handy_track(1, CHUNK("Mtsq", BYTES(0, 0x29, 10, HANDY_END)));
    return load(
        container_of(JOIN(CHUNK("CNTI", BYTES(0, 1, code_type, 0, 0), option), chunks, track)));
}

static const struct smaf_document *load_title(uint8_t code_type, struct bytes title)
{
    char name[] = {'D', 'c', 'h', (char)code_type};
    return load_tagged(1, TEXT(""),
                       CHUNK("OPDA", CHUNK(name, BYTES('S', 'T', 0, (uint8_t)title.size), title)));
}

static void assert_title(uint8_t code_type, struct bytes title, const char *utf8)
{
    const struct smaf_document *document = load_title(code_type, title);
    assert_string_equal(smaf_document_tag(document, "ST"), utf8);
    assert_int_equal(document->warning_count, 0);
}

static void assert_guessed(uint8_t code_type, struct bytes title, const char *utf8)
{
    const struct smaf_document *document = load_title(code_type, title);
    assert_string_equal(smaf_document_tag(document, "ST"), utf8);
    assert_warned(document, "not the encoding that it declares");
}

TEST(each_national_encoding_becomes_utf8)
{
    assert_title(CODE_SHIFT_JIS, TEXT("\x92\x85\x90\x4D\xB1"), "着信ｱ");
    assert_title(CODE_LATIN_1, TEXT("\xE9t\xE9s"), "étés");
    assert_title(CODE_EUC_KR, TEXT("\xBA\xA7\xBC\xD2\xB8\xAE"), "벨소리");
    assert_title(CODE_EUC_KR, TEXT("\x1B$)C\x0E:'\x0F!"), "벨!");
    assert_title(CODE_HZ, TEXT("a~~~{AeIy~}b"), "a~铃声b");
    assert_title(CODE_BIG5, TEXT("\xB9\x61\xC1\x6E"), "鈴聲");
    assert_title(CODE_KOI8_R, TEXT("\xFA\xD7\xCF\xCE\xCF\xCB"), "Звонок");
    assert_title(CODE_TCVN, TEXT("Vi\xD6t \xAE"), "Việt đ");
}

TEST(each_unicode_encoding_becomes_utf8_in_either_byte_order)
{
    assert_title(CODE_UTF_8, TEXT("\xEF\xBB\xBFé"), "é");
    assert_title(CODE_UTF_7, TEXT("a+MEI-"), "aあ");
    assert_title(CODE_UCS_2, TEXT("\x30\x42\x30\x44\x30\x46"), "あいう");
    assert_title(CODE_UCS_2, TEXT("\xFF\xFE\x42\x30"), "あ");
    assert_title(CODE_UTF_16, TEXT("\xFE\xFF\xD8\x3D\xDD\x14"), "🔔");
    assert_title(CODE_UCS_4, TEXT("\0\0\x30\x42"), "あ");
    assert_title(CODE_UTF_32, TEXT("\xFF\xFE\0\0\x14\xF5\x01\0"), "🔔");
}

TEST(text_in_an_encoding_other_than_the_declared_one_is_read_with_a_warning)
{
    assert_guessed(CODE_LATIN_1, TEXT("été"), "été");
    assert_guessed(CODE_SHIFT_JIS, TEXT("着信音"), "着信音");
    assert_guessed(CODE_SHIFT_JIS, TEXT("Café"), "Café");
    assert_guessed(CODE_SHIFT_JIS, TEXT("Caf\xE9 noir"), "Café noir");
    assert_guessed(CODE_LATIN_1, TEXT("\x92\x85\x90\x4D"), "着信");
    assert_guessed(CODE_UTF_8, TEXT("\x92\x85\x90\x4D"), "着信");
    assert_guessed(CODE_UTF_8, TEXT("Caf\xE9"), "Café");
    assert_guessed(CODE_LATIN_1, TEXT("\xBA\xA7\xBC\xD2\xB8\xAE"), "벨소리");
    assert_guessed(CODE_LATIN_1, TEXT("\xFF\xFE\x42\x30"), "あ");
    assert_guessed(CODE_UCS_2, TEXT("Ringtone"), "Ringtone");
}

TEST(text_cut_in_a_character_keeps_the_rest)
{
    assert_title(CODE_SHIFT_JIS, TEXT("\x92\x85\x90\x4D\x89"), "着信\xEF\xBF\xBD");
    assert_title(CODE_UTF_8, TEXT("着信\xE9"), "着信\xEF\xBF\xBD");
}

TEST(commas_in_the_contents_info_are_kept_whether_escaped_or_not)
{
    const struct smaf_document *document =
        load_tagged(1, TEXT("ST:a\\,AN:\\\\\\b,CR:Tones, Inc.,"), TEXT(""));
    assert_string_equal(smaf_document_tag(document, "ST"), "a,AN:\\b");
    assert_string_equal(smaf_document_tag(document, "CR"), "Tones, Inc.");
    assert_null(smaf_document_tag(document, "AN"));
}

TEST(a_backslash_inside_a_shift_jis_character_is_not_an_escape)
{
    const struct smaf_document *document = load_tagged(0, TEXT("ST:\x83\\,AN:\x83\\\\,"), TEXT(""));
    assert_string_equal(smaf_document_tag(document, "ST"), "ソ");
    assert_string_equal(smaf_document_tag(document, "AN"), "ソ");
}

TEST(optional_data_replaces_the_contents_info_and_binary_values_are_not_text)
{
    struct bytes data =
        CHUNK("OPDA", CHUNK("Dch\xFF", TEXT("ES\0\1\xFD")), CHUNK("Dch\1", TEXT("ST\0\3new")));
    const struct smaf_document *document = load_tagged(1, TEXT("M2:\1,ST:old,"), data);
    assert_int_equal(document->tag_count, 1);
    assert_string_equal(smaf_document_tag(document, "ST"), "new");
}

TEST(the_l2_tag_chooses_the_channels_of_the_led)
{
    static const uint8_t cases[][3] = {{0, 0, 1}, {11, 11, 1}, {13, 4, 4}, {15, SCORE_CHANNELS, 4}};
    for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
        const struct smaf_document *document =
            load_tagged(0, BYTES('L', '2', ':', cases[i][0], ','), TEXT(""));
        for (unsigned channel = 0; channel < EVENT_CHANNELS; channel++)
            assert_int_equal(document->channels[channel].led, channel - cases[i][1] < cases[i][2]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_national_encoding_becomes_utf8),
        cmocka_unit_test(each_unicode_encoding_becomes_utf8_in_either_byte_order),
        cmocka_unit_test(text_in_an_encoding_other_than_the_declared_one_is_read_with_a_warning),
        cmocka_unit_test(text_cut_in_a_character_keeps_the_rest),
        cmocka_unit_test(commas_in_the_contents_info_are_kept_whether_escaped_or_not),
        cmocka_unit_test(a_backslash_inside_a_shift_jis_character_is_not_an_escape),
        cmocka_unit_test(optional_data_replaces_the_contents_info_and_binary_values_are_not_text),
        cmocka_unit_test(the_l2_tag_chooses_the_channels_of_the_led),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
