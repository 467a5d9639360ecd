/* What a built code costs, beside other ways to code the same weights. */
#ifndef HUFF_EXPLAIN_COSTS_H
#define HUFF_EXPLAIN_COSTS_H

#include "code.h"

typedef struct code_costs {
    /* Sums of weight times length, in the code's unit. */
    uint64_t fixed;
    uint64_t shannon_fano;
    uint64_t huffman;

    double entropy; /* In bits per symbol. */

    /* The trie header: a bit for each node, and the bytes of each leaf's symbol. */
    size_t shape_bits;
    size_t symbol_bits;

    uint64_t input_bytes; /* Of a file or a text; otherwise 0. */
} code_costs;

code_costs measure_costs(const codebook *code);

#endif
