/* Deflate blocks (RFC 1951) that hold only literals. None of them is marked final. */
#ifndef HUFF_FORMATS_DEFLATE_BLOCK_H
#define HUFF_FORMATS_DEFLATE_BLOCK_H

#include "code/bits.h"
#include "code/trie.h"

enum { STORED_MAX_SIZE = 65535, STORED_HEADER_SIZE = 5 };

/* The most bytes that storing adds to the output. It is exact from a byte boundary. */
static inline size_t deflate_stored_size(size_t size)
{
    return size + round_up(size, STORED_MAX_SIZE) / STORED_MAX_SIZE * STORED_HEADER_SIZE;
}

/* As many stored blocks as it takes, and at least one. They end on a byte boundary. */
void huff_deflate_store(low_bit_writer *writer, const uint8_t *src, size_t size);

/* One block under its own code, unless storing is smaller. `size` is above 0. */
void huff_deflate_block(low_bit_writer *writer, const uint8_t *src, size_t size,
                        const uint32_t counts[BYTE_VALUES]);

/* Reaches a byte boundary by writing empty blocks, and returns the end of the output. */
uint8_t *huff_deflate_align(low_bit_writer *writer);

#endif
