#include "common/refusal.h"

#include <stdarg.h>

#include "base/error.h"

const char *refusal_name(enum refusal_code code)
{
    static const char *const names[] = {
        [REFUSAL_NONE] = "none",
        [REFUSAL_BAD_REQUEST] = "bad-request",
        [REFUSAL_UNKNOWN_COMMAND] = "unknown-command",
        [REFUSAL_BAD_VALUE] = "bad-value",
        [REFUSAL_LINE_TOO_LONG] = "line-too-long",
        [REFUSAL_UNSUPPORTED] = "unsupported",
        [REFUSAL_DENIED] = "denied",
        [REFUSAL_NO_SUCH_ID] = "no-such-id",
        [REFUSAL_NO_SUCH_TONE] = "no-such-tone",
        [REFUSAL_NO_SUCH_PHRASE] = "no-such-phrase",
        [REFUSAL_BAD_FILE] = "bad-file",
        [REFUSAL_TOO_LARGE] = "too-large",
        [REFUSAL_TIMEOUT] = "timeout",
        [REFUSAL_OUTRANKED] = "outranked",
        [REFUSAL_BUSY] = "busy",
        [REFUSAL_NO_DEVICE] = "no-device",
        [REFUSAL_NO_RESOURCES] = "no-resources",
        [REFUSAL_BAD_CONFIG] = "bad-config",
    };
    return names[code];
}

int refusal_set(struct refusal *refusal, enum refusal_code code, const char *format, ...)
{
    va_list arguments;

    refusal->code = code;
    va_start(arguments, format);
    error_set_list(&refusal->error, 0, format, arguments);
    va_end(arguments);
    return -1;
}
