#pragma once

#include <stdbool.h>

/* Reads a size such as "240x320". False unless each side is from 1 to LIMIT_SCREEN_SIDE. */
bool screen_size_parse(const char *text, unsigned *width, unsigned *height);
