/* The same bytes as smafd.conf, as a line of the protocol, and as text of unknown encoding. */
#include <stdlib.h>

#include "base/protocol/line.h"
#include "base/protocol/message.h"
#include "common/request.h"
#include "daemon/config/config.h"
#include "read/decoder.h"
#include "tests/fuzz/fuzz.h"

static void read_config(const uint8_t *data, size_t size)
{
    struct config *config;
    if (config_parse(&config, data, size, "smafd.conf") < 0)
        return;
    for (size_t i = 0; i < config->faults.count; i++)
        fuzz_check_line(config->faults.items[i]);
    config_unref(config);
}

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

static void read_request(const uint8_t *data, size_t size)
{
    char *line = terminated(data, size);
    check_text_stays_one_field(line);
    struct request request;
    struct refusal refusal;
    if (request_parse(&request, line, size, &refusal) < 0)
        fuzz_check_line(refusal.error.message);
    free(line);
}

/* The first byte is the code type that the text declares. */
static void decode(const uint8_t *data, size_t size)
{
    struct reader bytes = reader_of(data, size);
    uint8_t code_type = reader_u8(&bytes);
    struct text_decoder decoder = text_decoder_of(NULL, code_type, bytes);
    char *text = text_decode(&decoder, bytes, NULL);

    assert(!text || utf8_is_valid(text, strlen(text)));
    free(text);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    read_config(data, size);
    read_request(data, size);
    decode(data, size);
    return 0;
}
