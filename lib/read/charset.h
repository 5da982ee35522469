/* Text in SMAF's encodings to UTF-8. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The specification's code types. */
enum code_type {
    CODE_SHIFT_JIS = 0x00,
    CODE_LATIN_1 = 0x01,
    CODE_EUC_KR = 0x02,
    CODE_HZ = 0x03,
    CODE_BIG5 = 0x04,
    CODE_KOI8_R = 0x05,
    CODE_TCVN = 0x06,
    CODE_UCS_2 = 0x20,
    CODE_UCS_4 = 0x21,
    CODE_UTF_7 = 0x22,
    CODE_UTF_8 = 0x23,
    CODE_UTF_16 = 0x24,
    CODE_UTF_32 = 0x25,
    CODE_BINARY = 0xFF,
};

/*
 * Both return terminated UTF-8 from malloc, or NULL when out of memory. This one takes the code
 * type at its word: what is not valid in it becomes U+FFFD, and a NUL ends the text.
 */
char *charset_to_utf8(uint8_t code_type, const uint8_t *bytes, size_t size);

/*
 * For tags, which are often not in the encoding that they declare: takes another where the bytes
 * plainly are. `guessed`, which may be NULL, gets the name of that one, else NULL.
 */
char *charset_guess_to_utf8(uint8_t code_type, const uint8_t *bytes, size_t size,
                            const char **guessed);

/* Whether a byte starts a character whose second byte may look like ASCII. */
bool charset_leads_pair(uint8_t code_type, uint8_t byte);

/* Whether iconv has an encoding of this name. */
bool charset_is_known(const char *name);
