#include "base/error.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "base/limits.h"
#include "base/text.h"

int error_set_list(struct smaf_error *error, int code, const char *format, va_list arguments)
{
    if (error) {
        /* Longer than the result, so that the cut is made between characters. */
        char message[sizeof(error->message) + UTF8_MAX_BYTES];
        vsnprintf(message, sizeof(message), format, arguments);
        text_copy_safe(error->message, sizeof(error->message), message);
    }
    return code;
}

int error_set(struct smaf_error *error, int code, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    error_set_list(error, code, format, arguments);
    va_end(arguments);
    return code;
}

int error_from_errno(struct smaf_error *error, int number)
{
    char words[128];
    return error_set(error, -number, "%s", strerror_r(number, words, sizeof(words)));
}

int error_out_of_memory(struct smaf_error *error)
{
    return error_set(error, -ENOMEM, "out of memory");
}

int error_too_large(struct smaf_error *error, size_t limit)
{
    return error_set(error, -EFBIG, "its size is past the limit of %zu MiB", limit / MIB);
}
