#include "graphics/size.h"

#include "base/limits.h"

/* 0 if there is no number within the limit. Spaces around it are passed over. */
static unsigned parse_side(const char **text)
{
    unsigned side = 0;
    while (**text == ' ')
        ++*text;
    for (; **text >= '0' && **text <= '9' && side <= LIMIT_SCREEN_SIDE; ++*text)
        side = side * 10 + (unsigned)(**text - '0');
    while (**text == ' ')
        ++*text;
    return side <= LIMIT_SCREEN_SIDE ? side : 0;
}

bool screen_size_parse(const char *text, unsigned *width, unsigned *height)
{
    *width = parse_side(&text);
    if (*text != 'x' && *text != 'X')
        return false;
    text++;
    *height = parse_side(&text);
    return *width != 0 && *height != 0 && *text == '\0';
}
