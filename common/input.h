/* Reads whole files. The path "-" is standard input, and pipes work as well as files. */
#pragma once

#include <smaf/bank.h>
#include <smaf/document.h>

#include "base/buffer.h"

/* How a path is called in messages. */
const char *input_name(const char *path);

/*
 * Fills an empty buffer, and leaves it empty on failure: a negative errno, -EFBIG for more than
 * `limit` bytes. The error does not name the path.
 */
int input_read(const char *path, size_t limit, struct buffer *content, struct smaf_error *error);

/* Reads and parses a SMAF or MIDI file, and prints nothing. */
int input_load(const char *path, struct smaf_document **document, struct smaf_error *error);

/* The same, but prints the document's warnings, or else the error and returns NULL. */
struct smaf_document *input_load_and_report(const char *path);

/* The same two for a .vm3 file, which is laid over the built-in voices in a new bank. */
int input_load_bank(const char *path, struct smaf_bank **bank, struct smaf_error *error);
struct smaf_bank *input_load_bank_and_report(const char *path);
