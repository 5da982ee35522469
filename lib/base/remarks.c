#include "base/remarks.h"

#include <stdarg.h>

#include "base/error.h"

void remarks_add(struct remarks *remarks, const char *format, ...)
{
    struct smaf_error line;
    va_list arguments;

    va_start(arguments, format);
    error_set_list(&line, 0, format, arguments);
    va_end(arguments);
    buffer_append(&remarks->lines, &line, sizeof(line));
}

void remarks_dropped(struct remarks *remarks, size_t count, const char *thing, const char *why)
{
    if (count > 0)
        remarks_add(remarks, "dropped %zu %s%s: %s", count, thing, count == 1 ? "" : "s", why);
}

const char *remarks_get(const struct remarks *remarks, size_t index)
{
    const struct smaf_error *lines = (const struct smaf_error *)remarks->lines.data;
    return index < remarks->lines.size / sizeof(*lines) ? lines[index].message : NULL;
}

void remarks_free(struct remarks *remarks)
{
    buffer_free(&remarks->lines);
}
