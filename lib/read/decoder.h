/* Decodes a file's text, which is often not in the encoding that the file declares. */
#pragma once

#include "read/charset.h"

struct text_decoder {
    struct charset declared;
    struct charset likely; /* for the file's text as a whole; empty if memory ran out */
    bool is_forced;        /* the user named `likely` */
};

/*
 * One short text tells little of its encoding, so `all_text` is as much of the file's as is at
 * hand. `forced` is an encoding that the user named, or NULL.
 */
struct text_decoder text_decoder_of(const char *forced, uint8_t code_type, struct reader all_text);

/*
 * Returns terminated UTF-8 from malloc, or NULL when out of memory. `guessed` may be NULL. It gets
 * the encoding's usual name if that is a guess against the declared one, and else an empty name.
 */
char *text_decode(const struct text_decoder *decoder, struct reader bytes, struct charset *guessed);

/* Such as "Shift-JIS" for CP932. */
const char *charset_usual_name(const struct charset *charset);

/* For a writer: whether these bytes are read as they are declared, in any locale. */
bool text_is_unmistakable(uint8_t code_type, struct reader bytes);
