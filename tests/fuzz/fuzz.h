#pragma once

#include <assert.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include "base/text.h"

/* libFuzzer's entry point. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Aborts unless `text` is one line of UTF-8 that is safe to print. */
static inline void fuzz_check_line(const char *text)
{
    char safe[1024];
    text_copy_safe(safe, sizeof(safe), text);
    assert(*text && strcmp(safe, text) == 0);
}
