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

/* logs.cmake works these out, as costs. */
typedef struct log_tables {
    uint32_t n_log_n[MAX_SAMPLE_SIZE + 1];
    /* What meeting a byte for the (n + 1)th time takes off a sample's n log2 n. */
    int16_t gain[MAX_SAMPLE_SIZE];
} log_tables;

extern const log_tables huff_logs;

/* What a format spends on a block, beyond its content. */
typedef struct block_prices {
    uint32_t header; /* Of any block. */
    uint32_t code;   /* For describing a code, with `leaf` more for each symbol in it. */
    uint32_t leaf;
    bool has_repeat; /* One repeated byte costs only the header. */
} block_prices;

/* The cost of a block with exactly these counts, which add up to `size`, coded or else stored. */
uint64_t huff_estimate_block(const block_prices *prices, const uint32_t counts[BYTE_VALUES],
                             uint32_t size);

/* In bits: a block of `size` bytes of which these are a sample, coded or mapped, or else stored. */
uint32_t huff_estimate_from_sample(const uint32_t counts[BYTE_VALUES], uint32_t size);

/* The sum of the gains of `count` bytes that are all the same. */
static inline int32_t gains_of_run(size_t count)
{
    const int32_t constant = huff_logs.gain[0] + huff_logs.gain[1] - 2 * COST_PER_BIT;
    return count < 2 ? (int32_t)count * huff_logs.gain[0]
                     : (int32_t)huff_logs.n_log_n[count] + constant;
}

/*
 * The cost of a whole sample, from the sum of its bytes' gains. A codeword has no least length
 * here, since a map goes below one bit. A constant sample costs nothing.
 */
static inline uint32_t cost_from_gains(int32_t gains, uint32_t size)
{
    const uint32_t cost = (uint32_t)(gains_of_run(size) - gains);
    return cost < size * COST_PER_BYTE ? cost : size * COST_PER_BYTE;
}

#endif
