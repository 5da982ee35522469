/* How much a reading of some bytes looks like a song's title or words. */
#pragma once

#include "base/reader.h"

/* A language as one encoding stores it. */
enum language {
    LANGUAGE_ANY, /* Unicode, and alphabets of one byte a letter */
    LANGUAGE_RUSSIAN,
    LANGUAGE_JAPANESE, /* in Shift-JIS */
    LANGUAGE_JAPANESE_EUC,
    LANGUAGE_KOREAN,
    LANGUAGE_SIMPLIFIED_CHINESE,
    LANGUAGE_TRADITIONAL_CHINESE,
};

/*
 * Roughly -log2 of the chance that text in the language is `utf8`, which was decoded from `bytes`.
 * Costs of the same bytes in different encodings can be compared.
 */
float language_cost_bits(enum language language, struct reader bytes, const char *utf8);
