#include <string.h>

#include "base/error.h"
#include "base/text.h"
#include "tests/support/unit.h"

#define REPLACEMENT "\xEF\xBF\xBD"

static const char *safe(const char *text, size_t size)
{
    static char line[64];
    text_copy_safe(line, size, text);
    return line;
}

TEST(every_character_survives_encoding)
{
    for (uint32_t character = 0; character <= 0x10FFFF; character++) {
        char bytes[UTF8_MAX_BYTES];
        const char *at = bytes, *end = bytes + utf8_encode(character, bytes);
        bool is_surrogate = character >= 0xD800 && character <= 0xDFFF;
        assert_int_equal(utf8_next(&at, end), is_surrogate ? UNICODE_REPLACEMENT : character);
        assert_ptr_equal(at, end);
    }
}

TEST(overlong_surrogate_and_partial_forms_are_invalid)
{
    const char *forms[] = {"\xC0\x8A",         "\xE0\x80\x8A", "\xED\xA0\x80",
                           "\xF4\x90\x80\x80", "\xE3\x81",     "\x80"};
    for (size_t i = 0; i < ARRAY_SIZE(forms); i++)
        assert_false(utf8_is_valid(forms[i], strlen(forms[i])));
}

TEST(safe_text_has_no_line_end_escape_or_override)
{
    assert_string_equal(safe("a\r\nb\tc", 64), "a  b c");
    assert_string_equal(safe("\x1B[2J\xC2\x9B\xFF", 64), REPLACEMENT "[2J" REPLACEMENT REPLACEMENT);
    assert_string_equal(safe("\xE2\x80\xA8", 64), REPLACEMENT);
    assert_true(unicode_is_control(0x202E));
    assert_string_equal(safe("着信 é", 64), "着信 é");
}

TEST(safe_text_is_cut_between_characters)
{
    assert_string_equal(safe("着信", 6), "着");
    assert_string_equal(safe("着信", 7), "着信");
}

TEST(an_error_is_one_line)
{
    struct smaf_error error;
    assert_int_equal(error_set(&error, -1, "title %s", "a\nb"), -1);
    assert_string_equal(error.message, "title a b");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_character_survives_encoding),
        cmocka_unit_test(overlong_surrogate_and_partial_forms_are_invalid),
        cmocka_unit_test(safe_text_has_no_line_end_escape_or_override),
        cmocka_unit_test(safe_text_is_cut_between_characters),
        cmocka_unit_test(an_error_is_one_line),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
