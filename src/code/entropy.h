/* Quick estimates of what a Huffman code would cost. Integers only, so all machines agree. */
#ifndef HUFF_CODE_ENTROPY_H
#define HUFF_CODE_ENTROPY_H

#include <stdbool.h>

#include "code/trie.h"

enum {
    COST_PER_BIT = 256, /* Costs are in 256ths of a bit. */
    COST_PER_BYTE = 8 * COST_PER_BIT,
    MAX_SAMPLE_SIZE = 4096
};

/* n log2 n for small n, as a cost. */
typedef struct entropy_table {
    uint32_t n_log_n[MAX_SAMPLE_SIZE + 1];
} entropy_table;

void huff_entropy_table_init(entropy_table *table);

/* What a format spends on a block, beyond its content. */
typedef struct block_prices {
    uint32_t header; /* Of any block. */
    uint32_t code;   /* For describing a code, with `leaf` more for each symbol in it. */
    uint32_t leaf;
    bool has_repeat; /* One repeated byte costs only the header. */
} block_prices;

/* The cost of a block with exactly these counts, which add up to `size`, coded or else stored. */
uint64_t huff_estimate_block(const entropy_table *table, const block_prices *prices,
                             const uint32_t counts[BYTE_VALUES], uint32_t size);

/* The cost per byte, without a trie, of the data that a sample of `size` bytes was drawn from. */
uint32_t huff_estimate_sample(const entropy_table *table, const uint16_t counts[BYTE_VALUES],
                              uint32_t size);

#endif
