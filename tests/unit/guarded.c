#include "unit/guarded.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

enum { GUARD_SIZE = 64 * 1024 };

static uint8_t *arenas;
uint64_t seed = 1;

static int map_arenas(void)
{
    const size_t step = GUARD_SIZE + ARENA_SIZE;
    const int zero = open("/dev/zero", O_RDONLY);
    arenas = mmap(NULL, ARENAS * step + GUARD_SIZE, PROT_NONE, MAP_PRIVATE, zero, 0);
    close(zero);
    int failed = arenas == MAP_FAILED;
    for (size_t i = 0; i < ARENAS && !failed; i++) {
        failed = mprotect(arenas + i * step + GUARD_SIZE, ARENA_SIZE, PROT_READ | PROT_WRITE);
    }
    return failed;
}

uint8_t *guarded(size_t arena, size_t size)
{
    uint8_t *const start = arenas + arena * (GUARD_SIZE + ARENA_SIZE) + GUARD_SIZE;
    uint8_t *const bytes = random_below(&seed, 4) == 0 ? start : start + ARENA_SIZE - size;
    for (size_t i = 0; i < size; i += 8) {
        store_le(bytes + i, random_next(&seed), min_size(8, size - i));
    }
    return bytes;
}

size_t with_margin(size_t size)
{
    return round_up(size, KERNEL_BATCH) + KERNEL_BATCH;
}

size_t next_size(size_t size)
{
    return size < 200 ? size + 1 : size + size / 2 + random_below(&seed, 64);
}

int test_each_level(level_tests *run)
{
    static const char *const LEVELS[] = {"portable", "avx2", "avx512", "neon"};
    int failures = map_arenas();
    for (size_t level = 0; level < COUNT_OF(LEVELS) && failures == 0; level++) {
        const kernel_table *const kernels = huff_kernels_named(LEVELS[level]);
        print_message("%s: %s\n", LEVELS[level], kernels ? "testing" : "not on this CPU, skipped");
        if (kernels != NULL) {
            kernel_table copy = *kernels;
            failures += run(&copy);
        }
    }
    return failures;
}
