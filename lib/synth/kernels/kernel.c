#include "synth/kernels/kernel.h"

const struct kernel *kernel_available(size_t index)
{
    const struct kernel *kernels[3];
    size_t count = 0;

#if defined(__x86_64__)
    if (__builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512dq"))
        kernels[count++] = &kernel_avx512;
    if (__builtin_cpu_supports("avx2"))
        kernels[count++] = &kernel_avx2;
#elif defined(__AARCH64EL__)
    kernels[count++] = &kernel_neon;
#endif
    kernels[count++] = &kernel_c;
    return index < count ? kernels[index] : NULL;
}
