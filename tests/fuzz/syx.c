/* A bank from exclusives, bare or in a ringtone. */
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    fuzz_bank("\xF0", data, size);
    fuzz_bank("MMMD", data, size);
    return 0;
}
