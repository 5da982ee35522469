#pragma once

#include <stdarg.h>

#include <smaf/base.h>
#include <stddef.h>

#include "base/macros.h"

/* Writes the message as one safe line, if `error` is not NULL. Returns `code`: a negative errno. */
int error_set(struct smaf_error *error, int code, const char *format, ...) PRINTF_LIKE(3, 4);
int error_set_list(struct smaf_error *error, int code, const char *format, va_list arguments)
    PRINTF_LIKE(3, 0);

/* The same with the system's words for a positive errno. Returns it negated. */
int error_from_errno(struct smaf_error *error, int number);

/* Returns -ENOMEM. */
int error_out_of_memory(struct smaf_error *error);

/* For a file of more than `limit` bytes. Returns -EFBIG. */
int error_too_large(struct smaf_error *error, size_t limit);
