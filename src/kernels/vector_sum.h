/* The weighted sum. It needs no shuffle, so the portable level uses this too. */
#ifndef HUFF_KERNELS_VECTOR_SUM_H
#define HUFF_KERNELS_VECTOR_SUM_H

#include "kernels/vector.h"

/* As in Fletcher's checksum, the sum of a lane's running sums weighs each row by its place. */
static uint32_t weighted_sum(const uint8_t *src, size_t size)
{
    enum { VECTORS = 4, WORDS = VECTOR_SIZE / 4, LANES = VECTORS * WORDS, ROW_SIZE = 4 * LANES };
    vector32 sums[VECTORS] = {{0}};
    vector32 totals[VECTORS] = {{0}};
    const size_t rows = __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? size / ROW_SIZE : 0;
    for (size_t row = 0; row < rows; row++) {
#pragma GCC unroll 4
        for (size_t i = 0; i < VECTORS; i++) {
            vector32 words;
            memcpy(&words, src + row * ROW_SIZE + i * VECTOR_SIZE, sizeof words);
            sums[i] += words;
            totals[i] += sums[i];
        }
    }
    uint32_t sum = 0;
    for (uint32_t lane = 0; lane < LANES; lane++) {
        const uint32_t words = sums[lane / WORDS][lane % WORDS];
        sum += (2 * lane + 1) * words +
               2 * LANES * ((uint32_t)rows * words - totals[lane / WORDS][lane % WORDS]);
    }
    for (size_t i = rows * ROW_SIZE; i < size; i++) {
        sum += (uint32_t)(i / 4 * 2 + 1) * ((uint32_t)src[i] << i % 4 * 8);
    }
    return sum;
}

#endif
