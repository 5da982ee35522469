#include "common/duration.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <time.h>

#include "base/macros.h"

#define DIGITS "0123456789"
#define MOST_COLONS 2

/* Reads digits with at most one point among them, and moves past them. */
static bool read_decimal(const char **text, double *number)
{
    const char *at = *text;
    size_t whole = strspn(at, DIGITS);
    bool has_point = at[whole] == '.';
    size_t decimals = has_point ? strspn(at + whole + 1, DIGITS) : 0;
    double divisor = 1;

    *text = at + whole + has_point + decimals;
    for (*number = 0; at < *text; at++)
        if (*at != '.')
            *number = *number * 10 + (*at - '0');
    for (size_t i = 0; i < decimals; i++)
        divisor *= 10;
    *number /= divisor;
    return whole + decimals > 0 && *number >= 0;
}

/* Each part after a colon has two digits and is below 60. Only the last may have decimals. */
static bool parse_clock(const char *text, double *time_ms)
{
    double seconds, part;

    if (text[strspn(text, DIGITS)] != ':' || !read_decimal(&text, &seconds))
        return false;
    for (int colons = 0; *text == ':' && colons < MOST_COLONS; colons++) {
        const char *start = ++text;
        if (strspn(text, DIGITS) != 2 || !read_decimal(&text, &part) || part >= 60 ||
            (*text && text != start + 2))
            return false;
        seconds = seconds * 60 + part;
    }
    *time_ms = seconds * 1000;
    return !*text;
}

bool duration_parse(const char *text, double *time_ms)
{
    static const struct {
        const char *name;
        double ms;
    } units[] = {{"ms", 1}, {"s", 1000}, {"min", 60000}};
    double number;

    if (strchr(text, ':'))
        return parse_clock(text, time_ms);
    if (!read_decimal(&text, &number))
        return false;
    for (size_t i = 0; i < ARRAY_SIZE(units); i++) {
        if (strcasecmp(text + strspn(text, " "), units[i].name) == 0) {
            *time_ms = number * units[i].ms;
            return true;
        }
    }
    return false;
}

const char *duration_format(uint64_t time_ms, char text[DURATION_TEXT_BYTES])
{
    unsigned seconds = (unsigned)(time_ms / 1000 % 60), minutes = (unsigned)(time_ms / 60000 % 60);
    uint64_t hours = time_ms / 3600000;

    if (hours > 0)
        snprintf(text, DURATION_TEXT_BYTES, "%" PRIu64 ":%02u:%02u", hours, minutes, seconds);
    else
        snprintf(text, DURATION_TEXT_BYTES, "%u:%02u", minutes, seconds);
    return text;
}

uint64_t duration_now_ms(void)
{
    struct timespec now;

    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint64_t)now.tv_sec * 1000 + (uint64_t)now.tv_nsec / 1000000;
}
