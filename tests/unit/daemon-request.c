/* A client's lines, as the daemon understands them. */
#include "tests/support/unit.h"

#include <stdio.h>
#include <string.h>

#include "base/text.h"
#include "common/request.h"

static struct request request;
static struct refusal refusal;

static enum refusal_code parse(const char *text)
{
    static char line[256];

    snprintf(line, sizeof(line), "%s", text);
    return request_parse(&request, line, strlen(line), &refusal) < 0 ? refusal.code : REFUSAL_NONE;
}

TEST(fields_go_by_name_or_by_place)
{
    static const char *const lines[] = {
        "seek 3 1500",   "SEEK Position-MS=1.5s 3\r", " seek\tid=\"3\" 1500ms ",
        "seek 3 0:01.5", "seek 3 \"1500 \"",          "seek 3 \".025 MIN\""};

    for (size_t i = 0; i < ARRAY_SIZE(lines); i++) {
        assert_int_equal(parse(lines[i]), REFUSAL_NONE);
        assert_int_equal(request.verb, VERB_SEEK);
        assert_int_equal(request.id, 3);
        assert_int_equal(request.position_ms, 1500);
    }
}

TEST(options_that_are_not_given_stay_unset)
{
    assert_int_equal(parse("play \"a \\\"b\\\"\\x21\" key=-12"), REFUSAL_NONE);
    assert_string_equal(request.tone, "a \"b\"!");
    assert_int_equal(request.options.key, -12);
    assert_int_equal(request.options.volume, OPTION_UNSET);
}

TEST(faults_of_form_and_of_value_have_different_codes)
{
    static const char *const malformed[] = {
        "pause",       "pause 1 2",      "pause 1 id=1",  "list x=1",  "play a size=1",
        "play \"a\"b", "play \"\\x00\"", "play \"\\x1\"", "play \"\\", "play \"\\n\"",
    };
    static const char *const out_of_range[] = {
        "pause 0",         "pause 99999999999999999999",
        "pause 1x",        "pause id=",
        "seek 1 -1",       "seek 1 1e3",
        "seek 1 .",        "key 1 13",
        "speed 1 24",      "play a loops=0",
        "play a phrase=P", "play size=-1",
    };

    for (size_t i = 0; i < ARRAY_SIZE(malformed); i++)
        assert_int_equal(parse(malformed[i]), REFUSAL_BAD_REQUEST);
    for (size_t i = 0; i < ARRAY_SIZE(out_of_range); i++)
        assert_int_equal(parse(out_of_range[i]), REFUSAL_BAD_VALUE);
}

TEST(a_refused_play_still_tells_the_size_of_its_file)
{
    assert_int_equal(parse("play volume=x colour=red size=7"), REFUSAL_BAD_VALUE);
    assert_int_equal(request.size, 7);
}

TEST(a_refusal_is_safe_text_whatever_it_quotes)
{
    assert_int_equal(parse("subs\xFF\x1Bribe"), REFUSAL_UNKNOWN_COMMAND);
    assert_true(utf8_is_valid(refusal.error.message, strlen(refusal.error.message)));
    assert_null(strchr(refusal.error.message, '\x1B'));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(fields_go_by_name_or_by_place),
        cmocka_unit_test(options_that_are_not_given_stay_unset),
        cmocka_unit_test(faults_of_form_and_of_value_have_different_codes),
        cmocka_unit_test(a_refused_play_still_tells_the_size_of_its_file),
        cmocka_unit_test(a_refusal_is_safe_text_whatever_it_quotes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
