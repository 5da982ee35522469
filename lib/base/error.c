#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>

int error_set(struct smaf_error *error, int code, const char *format, ...)
{
    if (error) {
        va_list arguments;
        va_start(arguments, format);
        vsnprintf(error->message, sizeof(error->message), format, arguments);
        va_end(arguments);
    }
    return code;
}
