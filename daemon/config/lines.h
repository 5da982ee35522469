/* A text file however an editor saved it, as lines of UTF-8. */
#pragma once

#include <stddef.h>

/*
 * Returns the text with a terminator, for free(), or NULL when out of memory. UTF-16 and UTF-32
 * are known by their mark or by their zero bytes. Every kind of line end becomes a line feed,
 * spaces that do not break become plain ones, and a zero becomes U+FFFD. Bytes that are not UTF-8
 * stay as they are: a comment or a file's name may be in any code page.
 */
char *lines_normalize(const void *data, size_t size);
