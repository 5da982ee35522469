#include "synth/kernels/kernel.h"

#include <stdlib.h>
#include <string.h>

const struct kernel *kernel_available(size_t index)
{
    const struct kernel *kernels[2];
    size_t count = 0;

#if defined(__x86_64__)
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2"))
        kernels[count++] = &kernel_avx2;
#elif defined(__AARCH64EL__)
    kernels[count++] = &kernel_neon;
#endif
    kernels[count++] = &kernel_c;
    return index < count ? kernels[index] : NULL;
}

/* "avx512" has no kernel of its own, and so means the fastest, which is then AVX2's. */
const struct kernel *kernel_choose(void)
{
    const char *name = getenv("SMAF_KERNEL");
    const struct kernel *kernel;

    for (size_t i = 0; name && (kernel = kernel_available(i)); i++) {
        if (strcmp(kernel->name, name) == 0)
            return kernel;
    }
    return kernel_available(0);
}
