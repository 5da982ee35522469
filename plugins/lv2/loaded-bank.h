/* A bank, with the path and the bytes that it came from. Nothing here is real-time safe. */
#pragma once

#include <smaf/bank.h>

#include "base/buffer.h"

struct loaded_bank {
    struct smaf_bank *bank;
    struct buffer bytes; /* for the state, so that a session does not depend on the file */
    char path[];
};

/* With NULL `bytes` it reads the path. Returns NULL on failure. */
struct loaded_bank *loaded_bank_new(const char *path, const void *bytes, size_t size,
                                    struct smaf_error *error);

/* NULL is allowed. */
void loaded_bank_free(struct loaded_bank *file);
