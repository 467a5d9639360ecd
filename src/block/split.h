/* Choosing where blocks begin and end, for any format that gives each block its own code. */
#ifndef HUFF_BLOCK_SPLIT_H
#define HUFF_BLOCK_SPLIT_H

#include "block/plane.h"

typedef struct split_rules {
    uint32_t unit; /* Blocks begin at multiples of this. */
    block_prices prices;
} split_rules;

/* The caller owns the arrays, which need an entry for each unit of the input. */
typedef struct block_list {
    uint32_t blocks;
    uint32_t *size;
    uint32_t (*counts)[BYTE_VALUES];
} block_list;

/* Divides at most SPLIT_MAX_UNITS units into blocks. */
void huff_split(block_list *list, const split_rules *rules, const kernel_table *kernels,
                const uint8_t *src, size_t size);

#endif
