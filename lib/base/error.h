#pragma once

#include <smaf/base.h>

#include "base/macros.h"

/* Writes the message, if `error` is not NULL, and returns `code`: a negative errno. */
int error_set(struct smaf_error *error, int code, const char *format, ...) PRINTF_LIKE(3, 4);
