/* Voices as text. */
#include <smaf/document.h>

#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (smaf_probe(data, size, NULL) == SMAF_FORMAT_UNKNOWN)
        fuzz_bank("", data, size);
    return 0;
}
