/* Many small allocations that are freed together. Start from {0}. */
#ifndef HUFF_STORE_ARENA_H
#define HUFF_STORE_ARENA_H

#include <stddef.h>

typedef struct arena {
    struct arena_block *latest;
    size_t left; /* In the latest block. */
} arena;

/* These give NULL if memory runs out. The bytes are zeros, and aligned for a uint64_t. */
void *arena_take(arena *memory, size_t size);
char *arena_copy(arena *memory, const char *text);

void arena_free(arena *memory);

/* Makes room in an array from malloc for one more than `count`. After NULL, the old one stands. */
void *grow_array(void *array, size_t count, size_t element_size);

#endif
