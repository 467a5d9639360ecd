#include "store/arena.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum { BLOCK_WORDS = 32 * 1024, LEAST_ARRAY = 16 };

typedef struct arena_block {
    struct arena_block *earlier;
    uint64_t words[];
} arena_block;

void *arena_take(arena *memory, size_t size)
{
    const size_t words = size / sizeof(uint64_t) + 1;
    if (words > memory->left) {
        const size_t room = words > BLOCK_WORDS / 2 ? words : BLOCK_WORDS;
        arena_block *const block = calloc(1, sizeof *block + room * sizeof(uint64_t));
        if (block == NULL) {
            return NULL;
        }
        block->earlier = memory->latest;
        *memory = (arena){block, room};
    }
    memory->left -= words;
    return memory->latest->words + memory->left;
}

char *arena_copy(arena *memory, const char *text)
{
    const size_t size = strlen(text) + 1;
    char *const copy = arena_take(memory, size);
    return copy != NULL ? memcpy(copy, text, size) : NULL;
}

void arena_free(arena *memory)
{
    while (memory->latest != NULL) {
        arena_block *const block = memory->latest;
        memory->latest = block->earlier;
        free(block);
    }
    memory->left = 0;
}

/* The room is always the least power of two that is enough, so it need not be kept. */
void *grow_array(void *array, size_t count, size_t element_size)
{
    if (count > 0 && (count < LEAST_ARRAY || (count & (count - 1)) != 0)) {
        return array;
    }
    return realloc(array, (count > 0 ? 2 * count : LEAST_ARRAY) * element_size);
}
