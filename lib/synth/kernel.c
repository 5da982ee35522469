#include "synth/kernel.h"

const struct kernel *kernel_available(size_t index)
{
    (void)index;
    return index == 0 ? &kernel_c : NULL;
}
