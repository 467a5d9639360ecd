/*
 * Wrappers, for the linker's --wrap, that show the command another machine.
 *
 *   HUFF_FAULT_ROOT  a folder that fopen, which reads /proc and the cgroups, takes for /
 *   HUFF_FAULT_CPUS  how many CPUs the process may run on; each encoder then prints "threads=N"
 */
#define _GNU_SOURCE
#include "huff.h"

#include <limits.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>

FILE *__real_fopen64(const char *path, const char *mode);
FILE *__wrap_fopen64(const char *path, const char *mode);
int __real_sched_getaffinity(pid_t process, size_t size, cpu_set_t *allowed);
int __wrap_sched_getaffinity(pid_t process, size_t size, cpu_set_t *allowed);
huff_status __real_huff_encoder_create(huff_encoder **encoder, const huff_options *options);
huff_status __wrap_huff_encoder_create(huff_encoder **encoder, const huff_options *options);

FILE *__wrap_fopen64(const char *path, const char *mode)
{
    const char *const root = getenv("HUFF_FAULT_ROOT");
    char moved[2 * PATH_MAX];
    snprintf(moved, sizeof moved, "%s%s", root != NULL ? root : "", path);
    return __real_fopen64(moved, mode);
}

int __wrap_sched_getaffinity(pid_t process, size_t size, cpu_set_t *allowed)
{
    const char *const given = getenv("HUFF_FAULT_CPUS");
    if (given == NULL) {
        return __real_sched_getaffinity(process, size, allowed);
    }
    CPU_ZERO_S(size, allowed);
    for (size_t cpu = strtoul(given, NULL, 10); cpu > 0; cpu--) {
        CPU_SET_S(cpu - 1, size, allowed);
    }
    return 0;
}

huff_status __wrap_huff_encoder_create(huff_encoder **encoder, const huff_options *options)
{
    if (getenv("HUFF_FAULT_CPUS") != NULL) {
        fprintf(stderr, "threads=%d\n", (int)options->threads);
    }
    return __real_huff_encoder_create(encoder, options);
}
