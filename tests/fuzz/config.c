#include "daemon/config/config.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct config *config;
    struct config_error error;
    if (config_parse(&config, data, size, "smafd.conf", &error) < 0)
        fuzz_check_line(error.message);
    else
        config_unref(config);
    return 0;
}
