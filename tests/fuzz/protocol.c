/* A line as the daemon and as a client read it, and the same bytes sent as a stranger's text. */
#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "base/protocol/line.h"
#include "base/protocol/message.h"
#include "common/request.h"
#include "tests/fuzz/fuzz.h"

/* In memory of its exact size, so that a read past the terminator is seen. */
static char *terminated(const uint8_t *data, size_t size)
{
    char *line = calloc(1, size + 1);
    assert(line);
    return memcpy(line, data, size);
}

static void check_text_stays_one_field(const char *text)
{
    struct line line;
    struct smaf_message message;
    line_begin(&line, "event");
    line_text(&line, "title", text);
    assert(memchr(line.text, '\n', line.size) == &line.text[line.size - 1]);
    line.text[line.size - 1] = '\0';
    int result = message_parse(&message, line.text, line.size - 1, NULL);
    assert(result >= 0 && message.count == 1);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *line = terminated(data, size);
    check_text_stays_one_field(line);
    struct request request;
    struct refusal refusal;
    if (request_parse(&request, line, size, &refusal) < 0)
        fuzz_check_line(refusal.error.message);
    free(line);
    return 0;
}
