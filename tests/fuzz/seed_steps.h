/* Seeds from the format tests' builder, whose names clash with those of the library's headers. */
#ifndef HUFF_TESTS_FUZZ_SEED_STEPS_H
#define HUFF_TESTS_FUZZ_SEED_STEPS_H

#include <stdint.h>

void seed_steps(uint64_t *seed); /* Maps, shaped filters, palettes and repeats. */
void seed_bases(uint64_t *seed);

#endif
