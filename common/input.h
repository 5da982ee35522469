/* Reads whole files. The path "-" is standard input, and pipes work as well as files. */
#pragma once

#include <smaf/bank.h>
#include <smaf/document.h>

#include "base/buffer.h"

/* Every command that reads files lists --encoding with this code and this help. */
#define INPUT_ENCODING_OPTION 0x200
#define INPUT_ENCODING_HELP                                                                        \
    "      --encoding NAME  read the files' text as this, such as GBK, CP1251 or SHIFT_JIS\n"

/*
 * For the `default` of a getopt loop. It takes --encoding, for all files that are parsed here from
 * then on. For any other option, or an unknown encoding, it reports a usage error and fails.
 */
bool input_take_option(int option, char *const *argv);

/* The value of --encoding, or NULL. */
const char *input_encoding(void);

/* How a path is called in messages. */
const char *input_name(const char *path);

/*
 * Fills an empty buffer, and leaves it empty on failure: a negative errno, -EFBIG for more than
 * `limit` bytes. The error does not name the path.
 */
int input_read(const char *path, size_t limit, struct buffer *content, struct smaf_error *error);

/* Parses a SMAF or MIDI file, and prints nothing. */
int input_parse(const struct buffer *content, struct smaf_document **document,
                struct smaf_error *error);

/* The text of a tag, or NULL if it is missing or only spaces, as many real files have it. */
const char *input_tag(const struct smaf_document *document, const char *name);

/* Warns of the document's faults, and of whatever in it is not played. */
void input_report_losses(const char *path, const struct smaf_document *document);

/* Reads and parses a file, and prints nothing. */
int input_load(const char *path, struct smaf_document **document, struct smaf_error *error);

/* The same, but prints the document's warnings, or else the error and returns NULL. */
struct smaf_document *input_load_and_report(const char *path);

/* The same two for a bank in any format, which is laid over the built-in voices in a new bank. */
int input_load_bank(const char *path, struct smaf_bank **bank, struct smaf_error *error);
struct smaf_bank *input_load_bank_and_report(const char *path);

/* Warns of what was left out of a bank, which may be NULL. */
void input_report_bank(const char *path, const struct smaf_bank *bank);
