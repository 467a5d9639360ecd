/* Seeds with named parts, chains, edits and long frames. */
#ifndef HUFF_TESTS_FUZZ_SEED_PARTS_H
#define HUFF_TESTS_FUZZ_SEED_PARTS_H

#include <stdint.h>

void seed_parts(uint64_t *seed);

#endif
