/* Choosing where a chunk's deflate blocks begin and end. */
#ifndef HUFF_FORMATS_DEFLATE_SPLIT_H
#define HUFF_FORMATS_DEFLATE_SPLIT_H

#include "code/trie.h"
#include "kernels/kernels.h"

enum { SPLIT_MAX_BLOCKS = 32 };

typedef struct counted_block {
    size_t size;
    uint32_t counts[BYTE_VALUES];
} counted_block;

/* Divides 1 to GZIP_MAX_CHUNK bytes into blocks, in order, and returns how many. */
size_t huff_deflate_split(const kernel_table *kernels, counted_block blocks[SPLIT_MAX_BLOCKS],
                          const uint8_t *src, size_t size);

#endif
