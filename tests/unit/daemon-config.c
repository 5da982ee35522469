/* smafd.conf: its values, its errors, and every way that an editor saves it. */
#include "tests/support/unit.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/limits.h"
#include "base/macros.h"
#include "common/input.h"
#include "daemon/config/keys.h"

#define PATH "/folder/smafd.conf"

static struct config *parse_with_faults(const void *bytes, size_t size)
{
    struct config *config;

    assert_int_equal(config_parse(&config, bytes, size, PATH), 0);
    return config;
}

static struct config *parse_bytes(const void *bytes, size_t size)
{
    struct config *config = parse_with_faults(bytes, size);

    if (config->faults.count)
        fail_msg("%s", config->faults.items[0]);
    return config;
}

static struct config *parse(const char *text)
{
    return parse_bytes(text, strlen(text));
}

TEST(case_spacing_quotes_and_comments_make_no_difference)
{
    struct config *config =
        parse("; note\n  [ AUDIO ]  # note\n\tDevice_Wait\t=\t1.5 S ; note\n"
              "   DEVICE = hw:CARD=a,DEV=0 # note\n"
              "[Role  Alarm]\nLower: STOP\nvolume=40%\n"
              "[tone \"Door\"]\nfile = \"a ; b #1.mmf\" # note\nloops = Forever");

    assert_int_equal(config->device_wait_ms, 1500);
    assert_string_equal(config->device, "hw:CARD=a,DEV=0");
    assert_int_equal(config->roles[ROLE_ALARM].lower, LOWER_STOP);
    assert_int_equal(config->roles[ROLE_ALARM].volume, 40);
    assert_string_equal(config_find_tone(config, "door")->file, "/folder/a ; b #1.mmf");
    assert_int_equal(config_find_tone(config, "DOOR")->options.loops, 0);
    config_unref(config);
}

static void assert_reads_the_same(const void *bytes, size_t size)
{
    struct config *config = parse_bytes(bytes, size);

    assert_string_equal(config->device, "é🔔");
    assert_int_equal(config->latency_ms, 7);
    config_unref(config);
}

TEST(line_ends_marks_and_odd_spaces_make_no_difference)
{
    static const char *const texts[] = {
        "\xEF\xBB\xBF[audio]\r\ndevice = é🔔\r\nlatency = 7\r\n\x1A",
        "[audio]\rdevice = é🔔\rlatency = 7",
        "# caf\xE9\n[audio]\ndevice\u00A0=\u3000é🔔\u200B\n\f\n\vlatency = 7\u00A0ms",
    };

    for (size_t i = 0; i < ARRAY_SIZE(texts); i++)
        assert_reads_the_same(texts[i], strlen(texts[i]));
}

TEST(utf16_and_utf32_are_read_in_either_order_with_or_without_a_mark)
{
    uint16_t narrow[] = u"\uFEFF[audio]\r\ndevice = é🔔\r\nlatency = 7";
    uint32_t wide[] = U"\uFEFF[audio]\r\ndevice = é🔔\r\nlatency = 7";

    for (int order = 0; order < 2; order++) {
        for (size_t skip = 0; skip < 2; skip++) {
            assert_reads_the_same(narrow + skip, sizeof(narrow) - (1 + skip) * sizeof(*narrow));
            assert_reads_the_same(wide + skip, sizeof(wide) - (1 + skip) * sizeof(*wide));
        }
        for (size_t i = 0; i < ARRAY_SIZE(narrow); i++)
            narrow[i] = __builtin_bswap16(narrow[i]);
        for (size_t i = 0; i < ARRAY_SIZE(wide); i++)
            wide[i] = __builtin_bswap32(wide[i]);
    }
}

TEST(a_long_path_or_comment_is_kept_whole)
{
    char text[4000];

    snprintf(text, sizeof(text), "#%01000d\n[audio]\nbank = /%01000d\nlatency = 7", 0, 0);
    struct config *config = parse(text);
    assert_int_equal(strlen(config->bank_path), 1001);
    assert_int_equal(config_line_of(config, "audio", "latency"), 4);
    config_unref(config);
}

TEST(a_list_grows_by_the_line_and_an_empty_value_clears_it)
{
    struct config *config = parse("[daemon]\nallow = a\nallow =\nallow = b\nallow = c");

    assert_int_equal(config->allow.count, 2);
    assert_string_equal(config->allow.items[0], "b");
    config_unref(config);
}

TEST(each_error_names_the_file_the_line_and_the_cause)
{
    static const char *const cases[][2] = {
        {"[audio]\r\n\r\nlatancy = 5", "3: there is no key \"latancy\" in [audio]"},
        {"latency = 5", "1: the key \"latency\" belongs under [audio]"},
        {"[audio]\nloops = 2", "2: the key \"loops\" belongs under [tone NAME]"},
        {"\n[sound]", "2: there is no section [sound]"},
        {"[audio\nlatency = 5", "1: the ] is missing"},
        {"[audio]\nlatency 5\nwrong = 1", "2: expected \"key = value\""},
        {"[tone call]\nfile =\n\fabc", "3: expected \"key = value\""},
        {"[audio]\nidle = 1.500", "2: idle must be a time"},
        {"[audio]\nidle = 1,5s", "2: idle must be a time"},
        {"[role media]\nvolume = 101", "2: volume must be a whole number from 0 to 100"},
        {"[role media]\nlower = \x1B", "2: lower must be mix, duck, pause or stop, not \"\uFFFD\""},
        {"[role music]", "1: a role must be alarm, ringtone"},
        {"[tone]", "1: a tone needs a name"},
        {"[tone caf\xE9]", "1: the name is not UTF-8"},
        {"\n[tone door]\nloops = 2", "2: [tone door] needs a line \"file = ...\""},
    };

    for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
        struct config *config = parse_with_faults(cases[i][0], strlen(cases[i][0]));
        assert_true(config->faults.count > 0);
        const char *fault = config->faults.items[0];
        if (strstr(fault, cases[i][1]) != fault + strlen(PATH ":"))
            fail_msg("case %zu: %s", i, fault);
        config_unref(config);
    }
}

TEST(a_bad_line_is_left_out_and_a_bad_header_takes_its_keys_with_it)
{
    const char text[] = "[audio]\nlatency = soon\nidle = 7s\n[tone call]\nvolume = 40\n"
                        "[tone alarm\nvolume = 1\n[midi]\nvoices\nidle = 9s";
    struct config *config = parse_with_faults(text, strlen(text));

    assert_int_equal(config->faults.count, 3);
    assert_int_equal(config->latency_ms, config_defaults.latency_ms);
    assert_int_equal(config->idle_ms, 7000);
    assert_int_equal(config_find_tone(config, "call")->options.volume, 40);
    assert_int_equal(config->midi.idle_ms, 9000);
    config_unref(config);
}

TEST(only_a_line_that_may_be_about_access_puts_access_in_doubt)
{
    static const struct {
        const char *text;
        bool is_in_doubt;
    } cases[] = {
        {"[daemon]\nalolw = root", true},
        {"[daemon]\nallow root", true},
        {"[deamon]\nallow = root", true},
        {"[daemon\nallow = root", true},
        {"allow = root", true},
        {"[audio]\nallow = root", true},
        {"[daemon]\nsocket-mode = rw", true},
        {"[daemon] ; x\nonly = root", true},
        {"[daemon]\nlog-level = loud", false},
        {"[audio]\nlatancy = 5", false},
        {"[sound]\nlatency = 5\n# note", false},
        {"[tone call]\nloops forever", false},
    };

    for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
        struct config *config = parse_with_faults(cases[i].text, strlen(cases[i].text));
        assert_int_equal(config->faults.count, 1);
        if (config->is_access_in_doubt != cases[i].is_in_doubt)
            fail_msg("%s", cases[i].text);
        config_unref(config);
    }
}

/* The shipped file, with the # taken from each "#key = value". */
static struct config *parse_shipped_defaults(void)
{
    struct buffer file = {0};
    char path[PATH_MAX];

    /* `make check` sets it. */
    snprintf(path, sizeof(path), "%s/conf/smafd.conf", getenv("srcdir") ? getenv("srcdir") : ".");
    assert_int_equal(input_read(path, LIMIT_CONFIG_BYTES, &file, NULL), 0);
    for (size_t i = 1; i + 1 < file.size; i++) {
        if (file.data[i - 1] == '\n' && file.data[i] == '#' && file.data[i + 1] >= 'a')
            file.data[i] = ' ';
    }
    struct config *config = parse_bytes(file.data, file.size);
    buffer_free(&file);
    return config;
}

TEST(the_shipped_file_shows_every_key_at_its_default)
{
    struct config *shown = parse_shipped_defaults();
    struct config *plain = parse("");
    struct play_options call = config_find_tone(plain, "call")->options;

    for (const struct config_key *key = config_keys; key->section; key++) {
        if (!config_line_of(shown, key->section, key->name) && key->form.type != VALUE_PHRASE)
            fail_msg("[%s] %s is not shown", key->section, key->name);
        if (key->storage == KEY_VALUE && !config_section_is_named(key->section))
            assert_memory_equal((char *)shown + key->offset, (char *)plain + key->offset,
                                sizeof(int32_t));
    }
    assert_memory_equal(shown->roles, plain->roles, sizeof(plain->roles));
    assert_memory_equal(shown->profiles, plain->profiles, sizeof(plain->profiles));
    play_options_fill(&call, &play_options_default);
    call.vibration = OPTION_UNSET; /* only a request has it */
    assert_memory_equal(&config_find_tone(shown, "call")->options, &call,
                        offsetof(struct play_options, phrase));
    config_unref(shown);
    config_unref(plain);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(case_spacing_quotes_and_comments_make_no_difference),
        cmocka_unit_test(line_ends_marks_and_odd_spaces_make_no_difference),
        cmocka_unit_test(utf16_and_utf32_are_read_in_either_order_with_or_without_a_mark),
        cmocka_unit_test(a_long_path_or_comment_is_kept_whole),
        cmocka_unit_test(a_list_grows_by_the_line_and_an_empty_value_clears_it),
        cmocka_unit_test(each_error_names_the_file_the_line_and_the_cause),
        cmocka_unit_test(a_bad_line_is_left_out_and_a_bad_header_takes_its_keys_with_it),
        cmocka_unit_test(only_a_line_that_may_be_about_access_puts_access_in_doubt),
        cmocka_unit_test(the_shipped_file_shows_every_key_at_its_default),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
