/* Text in an unknown encoding. The first byte is the code type that it declares. */
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "read/decoder.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct reader bytes = reader_of(data, size);
    uint8_t code_type = reader_u8(&bytes);
    struct text_decoder decoder = text_decoder_of(NULL, code_type, bytes);
    char *text = text_decode(&decoder, bytes, NULL);

    if (text && !utf8_is_valid(text, strlen(text)))
        abort();
    free(text);
    return 0;
}
