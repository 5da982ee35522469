#include "common/value.h"

#include <ctype.h>
#include <errno.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <smaf/player.h>

#include "base/error.h"
#include "base/limits.h"
#include "common/duration.h"
#include "common/play-options.h"

#define DIGITS "0123456789"

/* The daemon never sets a locale, so the C library's conversions here know only ASCII. */
static int fold(char character)
{
    return character == '_' ? '-' : tolower((unsigned char)character);
}

int value_compare_names(const char *a, const char *b)
{
    for (; *a && fold(*a) == fold(*b); a++)
        b++;
    return fold(*a) - fold(*b);
}

int value_find_choice(const char *const *choices, const char *text)
{
    for (int i = 0; choices[i]; i++) {
        if (value_compare_names(choices[i], text) == 0)
            return i;
    }
    return -1;
}

static bool store(double number, int32_t least, int32_t most, int32_t *value)
{
    if (number < least || number > most)
        return false;
    *value = (int32_t)lround(number);
    return true;
}

static bool is_unit_of(enum value_type type, const char *text)
{
    static const char *const mebibytes[] = {"MiB", "MB", "M", NULL};

    if (type == VALUE_MEBIBYTES)
        return value_find_choice(mebibytes, text) >= 0;
    return type == VALUE_PERCENT && strcmp(text, "%") == 0;
}

static bool parse_integer(const struct value_form *form, const char *text, int32_t *value)
{
    char *end;
    long long number = strtoll(text, &end, form->type == VALUE_OCTAL ? 8 : 10);

    if (end == text)
        return false;
    if (is_unit_of(form->type, end + strspn(end, " ")))
        end += strlen(end);
    return !*end && store((double)number, form->least, form->most, value);
}

static bool is_bare_number(const char *text)
{
    size_t digits = strspn(text, DIGITS);
    return digits > 0 && !text[digits + strspn(text + digits, " ")];
}

bool value_timeout_lacks_unit(const char *text, struct smaf_error *warning)
{
    long time_ms = is_bare_number(text) ? strtol(text, NULL, 10) : 0;

    if (time_ms == 0 || time_ms >= 1000)
        return false;
    error_set(warning, 0, "a timeout of %ld is %ld ms; for seconds, write %lds", time_ms, time_ms,
              time_ms);
    return true;
}

/* A bare number is milliseconds, and must be whole: "1.5" is surely not meant as milliseconds. */
static bool parse_duration(const struct value_form *form, const char *text, int32_t *value)
{
    double time_ms;

    if (is_bare_number(text))
        time_ms = strtod(text, NULL);
    else if (!duration_parse(text, &time_ms))
        return false;
    return store(time_ms, form->least, form->most, value);
}

static bool parse_loops(const char *text, int32_t *value)
{
    static const struct value_form count = {VALUE_NUMBER, 1, LIMIT_LOOPS, NULL};

    if (value_compare_names(text, "forever") != 0)
        return parse_integer(&count, text, value);
    *value = SMAF_LOOP_FOREVER;
    return true;
}

static bool parse_choice(const char *const *choices, const char *text, int32_t *value)
{
    int index = value_find_choice(choices, text);
    if (index >= 0)
        *value = index;
    return index >= 0;
}

static bool parse_bool(const char *text, int32_t *value)
{
    static const char *const words[] = {"no", "yes", "off", "on", "false", "true", "0", "1", NULL};

    if (!parse_choice(words, text, value))
        return false;
    *value %= 2;
    return true;
}

static bool parse_phrase(const char *text, char *name)
{
    if (strlen(text) != PHRASE_NAME_BYTES)
        return false;
    memcpy(name, text, PHRASE_NAME_BYTES + 1);
    return true;
}

static bool parse(const struct value_form *form, const char *text, void *value)
{
    switch (form->type) {
    case VALUE_DURATION:
        return parse_duration(form, text, value);
    case VALUE_LOOPS:
        return parse_loops(text, value);
    case VALUE_BOOL:
        return parse_bool(text, value);
    case VALUE_CHOICE:
        return parse_choice(form->choices, text, value);
    case VALUE_PHRASE:
        return parse_phrase(text, value);
    default:
        return parse_integer(form, text, value);
    }
}

static void list_choices(const char *const *choices, char *text, size_t room)
{
    size_t size = 0;
    for (size_t i = 0; choices[i] && size < room; i++) {
        const char *joint = i == 0 ? "" : choices[i + 1] ? ", " : " or ";
        size += (size_t)snprintf(text + size, room - size, "%s%s", joint, choices[i]);
    }
}

static void describe(const struct value_form *form, char *text, size_t room)
{
    switch (form->type) {
    case VALUE_DURATION:
        snprintf(text, room, "a time from %d to %d ms, such as 500ms, 2s or 1:30", form->least,
                 form->most);
        break;
    case VALUE_MEBIBYTES:
        snprintf(text, room, "a size from %dMiB to %dMiB", form->least, form->most);
        break;
    case VALUE_OCTAL:
        snprintf(text, room, "an octal number up to %#o", (unsigned)form->most);
        break;
    case VALUE_LOOPS:
        snprintf(text, room, "a count from 1 to %d, or forever", LIMIT_LOOPS);
        break;
    case VALUE_BOOL:
        snprintf(text, room, "yes or no");
        break;
    case VALUE_CHOICE:
        list_choices(form->choices, text, room);
        break;
    case VALUE_PHRASE:
        snprintf(text, room, "a name of two letters, such as PA");
        break;
    default:
        snprintf(text, room, "a whole number from %d to %d", form->least, form->most);
    }
}

int value_parse(const struct value_form *form, const char *name, const char *text, void *value,
                struct smaf_error *error)
{
    char expected[128] = "";

    if (parse(form, text, value))
        return 0;
    describe(form, expected, sizeof(expected));
    return error_set(error, -EINVAL, "%s must be %s, not \"%.40s\"", name, expected, text);
}
