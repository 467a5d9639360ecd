/* Two quick checks of a given code: the prefix property and the Kraft sum. */
#ifndef HUFF_EXPLAIN_PREFIX_H
#define HUFF_EXPLAIN_PREFIX_H

#include "code.h"

/* Finds the first pair in which pair[0]'s codeword begins, or equals, pair[1]'s. */
bool find_prefix_pair(const codebook *code, const symbol *pair[2]);

typedef struct kraft_sum {
    size_t of_length[MAX_CODEWORD_BITS + 1]; /* How many codewords have each length. */
    const char *decimal;                     /* The exact sum of 2^-length. */
    int versus_one;                          /* Below, at or above 0 as the sum is to 1. */
} kraft_sum;

kraft_sum add_up_kraft(const codebook *code);

#endif
