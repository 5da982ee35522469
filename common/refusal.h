/* Why a request fails. Clients rely on the names, which never change. */
#pragma once

#include <smaf/base.h>

#include "base/macros.h"

enum refusal_code {
    REFUSAL_NONE,
    REFUSAL_BAD_REQUEST,
    REFUSAL_UNKNOWN_COMMAND,
    REFUSAL_BAD_VALUE,
    REFUSAL_LINE_TOO_LONG,
    REFUSAL_UNSUPPORTED,
    REFUSAL_DENIED,
    REFUSAL_NO_SUCH_ID,
    REFUSAL_NO_SUCH_TONE,
    REFUSAL_NO_SUCH_PHRASE,
    REFUSAL_BAD_FILE,
    REFUSAL_TOO_LARGE,
    REFUSAL_TIMEOUT,
    REFUSAL_OUTRANKED,
    REFUSAL_BUSY,
    REFUSAL_NO_DEVICE,
    REFUSAL_NO_RESOURCES,
    REFUSAL_BAD_CONFIG,
};

struct refusal {
    enum refusal_code code;
    struct smaf_error error;
};

const char *refusal_name(enum refusal_code code);

/* Fills the refusal and returns -1. */
int refusal_set(struct refusal *refusal, enum refusal_code code, const char *format, ...)
    PRINTF_LIKE(3, 4);
