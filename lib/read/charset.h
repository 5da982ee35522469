/* Text in any encoding to UTF-8. */
#pragma once

#include "base/reader.h"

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

/* An encoding, by a name that iconv knows, or "HZ". */
struct charset {
    char name[32];
};

/* A name that is too long is cut. */
struct charset charset_named(const char *name);

/* UTF-8 for a reserved or binary code type. */
struct charset charset_of_code_type(uint8_t code_type);

/* The code type of a national encoding, or of one for the same language. Else `otherwise`. */
uint8_t charset_code_type(const struct charset *charset, uint8_t otherwise);

bool charset_is(const struct charset *charset, const char *name);

/* Whether it is UTF-16 or UTF-32. */
bool charset_is_wide(const struct charset *charset);

/* Whether iconv has an encoding of this name. */
bool charset_is_known(const char *name);

/*
 * Returns terminated UTF-8 from malloc, or NULL when out of memory. What is not valid in the
 * encoding becomes U+FFFD, and a NUL ends the text.
 */
char *charset_decode(const struct charset *charset, struct reader bytes);

/* Marks the bytes that start a longer character, whose second byte may look like ASCII. */
void charset_find_leads(const struct charset *charset, bool leads[UINT8_MAX + 1]);
