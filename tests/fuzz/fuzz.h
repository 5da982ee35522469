/* What the fuzz targets share. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include <smaf/base.h>

/* Each target defines it. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Aborts unless the text is one safe line, as every error and warning must be. */
void fuzz_check_line(const char *text);

/* Takes a file that starts with `magic` as far as it goes: to sound, and to frames. */
void fuzz_document(const char *magic, const uint8_t *data, size_t size);

/* The same for a voice bank: to sound, and to each written form and back. */
void fuzz_bank(const char *magic, const uint8_t *data, size_t size);
