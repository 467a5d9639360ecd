/* For the kernels' tests: seeded arrays, each with a forbidden page straight before or after it. */
#ifndef HUFF_TESTS_GUARDED_H
#define HUFF_TESTS_GUARDED_H

#include "common/bytes.h"
#include "kernels/kernels.h"
#include "support/support.h"

enum { ARENAS = 11, ARENA_SIZE = 1024 * 1024 };

extern uint64_t seed;

/* Random bytes, usually at the end of an arena and sometimes at its start. */
uint8_t *guarded(size_t arena, size_t size);

size_t with_margin(size_t size);

/* Every size across the first few vectors, then a few larger ones. */
size_t next_size(size_t size);

/* Each returns how many tests failed. */
typedef int level_tests(kernel_table *kernels);
int test_each_level(level_tests *run);

#endif
