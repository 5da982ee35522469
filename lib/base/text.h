/* UTF-8, and text from strangers made fit to show. None of it depends on the locale. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define UTF8_MAX_BYTES 4
#define UNICODE_REPLACEMENT 0xFFFDu

/*
 * The character at `*text`, which must be before `end` and is moved past it. A byte that starts no
 * valid character gives UNICODE_REPLACEMENT and counts as one.
 */
uint32_t utf8_next(const char **text, const char *end);

/* Writes one character with no terminator, and returns its size. */
size_t utf8_encode(uint32_t character, char bytes[UTF8_MAX_BYTES]);

bool utf8_is_valid(const char *text, size_t size);

/* Whether all of the bytes are ASCII letters and digits. */
bool ascii_is_word(const char *text, size_t size);

/* Whether two texts differ at most in the case of ASCII letters. */
bool ascii_is_same(const char *first, const char *second);

/* Whether all of the bytes are from the space to the tilde. */
bool ascii_is_printable(const char *text, size_t size);

/* Whether a character could break a line, drive a terminal or reorder what is shown around it. */
bool unicode_is_control(uint32_t character);

/*
 * Copies text as one line of valid UTF-8 for a terminal, a log or the protocol. Tabs and line ends
 * become spaces, other controls and invalid bytes U+FFFD, and what does not fit in `size` bytes is
 * cut between characters. Returns how many bytes of `text` were used.
 */
size_t text_copy_safe(char *line, size_t size, const char *text);
