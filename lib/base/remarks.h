/* Lines for the user: what a conversion dropped, or what a check found. */
#pragma once

#include "base/buffer.h"
#include "base/macros.h"

/* Empty when zeroed. Running out of memory shows in `lines.failed`. */
struct remarks {
    struct buffer lines; /* of struct smaf_error */
};

void remarks_add(struct remarks *remarks, const char *format, ...) PRINTF_LIKE(2, 3);

/* Adds "dropped 2 things: why", with the plural s after `thing`, unless the count is 0. */
void remarks_dropped(struct remarks *remarks, size_t count, const char *thing, const char *why);

/* NULL past the last. */
const char *remarks_get(const struct remarks *remarks, size_t index);

void remarks_free(struct remarks *remarks);
