/* Chooses a CPU level at run time. */
#include <stdlib.h>

#include "huff.h"
#include "kernels/levels.h"

#if defined(HUFF_X86_KERNELS)
/* The compiler's run-time library asks the CPU once, and checks the system's support too. */
static bool has_avx2(void)
{
    __builtin_cpu_init();
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") &&
           __builtin_cpu_supports("bmi2") && __builtin_cpu_supports("popcnt") &&
           __builtin_cpu_supports("pclmul");
}

static bool has_avx512(void)
{
    return has_avx2() && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw") &&
           __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512vbmi") &&
           __builtin_cpu_supports("avx512vbmi2") && __builtin_cpu_supports("avx512vpopcntdq") &&
           __builtin_cpu_supports("vpclmulqdq");
}
#endif

static bool always(void)
{
    return true;
}

/* Best first. */
static const struct {
    const kernel_table *kernels;
    bool (*can_run)(void);
} LEVELS[] = {
#if defined(HUFF_X86_KERNELS)
    {&huff_kernels_avx512, has_avx512},
    {&huff_kernels_avx2, has_avx2},
#elif defined(HUFF_NEON_KERNELS)
    {&huff_kernels_neon, always},
#endif
    {&huff_kernels_portable, always},
};

/* A name that this build does not have sets no ceiling. */
static const kernel_table *best_under(const char *ceiling)
{
    const size_t count = sizeof LEVELS / sizeof LEVELS[0];
    size_t first = 0;
    for (size_t level = 0; ceiling != NULL && level < count; level++) {
        if (strcmp(LEVELS[level].kernels->name, ceiling) == 0) {
            first = level;
        }
    }
    for (size_t level = first; level < count; level++) {
        if (LEVELS[level].can_run()) {
            return LEVELS[level].kernels;
        }
    }
    return &huff_kernels_portable;
}

const kernel_table *huff_kernels_best(void)
{
    return best_under(getenv("HUFF_CPU"));
}

const kernel_table *huff_kernels_named(const char *name)
{
    const kernel_table *const kernels = best_under(name);
    return strcmp(kernels->name, name) == 0 ? kernels : NULL;
}

const char *huff_crc_library(void)
{
    return huff_kernels_best()->crc32 == huff_portable_crc32 ? "zlib" : "huff";
}

const char *huff_cpu_level(void)
{
    return huff_kernels_best()->name;
}
