/*
 * CRC-32 by carry-less multiplication, after Gopal and others, "Fast CRC Computation for Generic
 * Polynomials Using PCLMULQDQ Instruction" (Intel, 2009). Multiplying 16 bytes by the right
 * remainders folds them onto bytes further on without changing the CRC. zlib takes what is left.
 */
#ifndef HUFF_KERNELS_VECTOR_CRC_H
#define HUFF_KERNELS_VECTOR_CRC_H

#include <zlib.h>

#include "kernels/levels.h"

typedef uint64_t words __attribute__((vector_size(FOLD_SIZE)));

/* To fold by n bits: x^(n+31) and x^(n-33), modulo the polynomial, with their bits reversed. */
typedef struct fold_factors {
    uint32_t low;
    uint32_t high;
} fold_factors;

static const fold_factors BY_16_BYTES = {0xAE689191, 0xCCAA009E};

/* A level defines FOLD_SIZE, FOLD_WAYS and this. In each 16 bytes: low times low, plus high times
 * high. */
static ALWAYS_INLINE words multiply_halves(words value, words factors);

static ALWAYS_INLINE words load_words(const uint8_t *src)
{
    words value;
    memcpy(&value, src, sizeof value);
    return value;
}

static ALWAYS_INLINE words fold(words value, fold_factors factors, words onto)
{
    words both = {0};
    for (size_t i = 0; i < FOLD_SIZE / 8; i++) {
        both[i] = i % 2 == 0 ? factors.low : factors.high;
    }
    return multiply_halves(value, both) ^ onto;
}

/* `near` folds by one vector, and `far` by FOLD_WAYS of them. */
static ALWAYS_INLINE uint32_t fold_crc32(const uint8_t *src, size_t size, fold_factors near,
                                         fold_factors far)
{
    enum { BATCH = FOLD_WAYS * FOLD_SIZE };
    if (size < BATCH) {
        return huff_portable_crc32(src, size);
    }
    words ways[FOLD_WAYS];
    for (size_t way = 0; way < FOLD_WAYS; way++) {
        ways[way] = load_words(src + way * FOLD_SIZE);
    }
    ways[0] ^= (words){UINT32_MAX};
    size_t done = BATCH;
    for (; done + BATCH <= size; done += BATCH) {
        fetch_ahead(src + done, BATCH);
#pragma GCC unroll 8
        for (size_t way = 0; way < FOLD_WAYS; way++) {
            ways[way] = fold(ways[way], far, load_words(src + done + way * FOLD_SIZE));
        }
    }
    words last = ways[0];
#pragma GCC unroll 8
    for (size_t way = 1; way < FOLD_WAYS; way++) {
        last = fold(last, near, ways[way]);
    }
    for (; done + FOLD_SIZE <= size; done += FOLD_SIZE) {
        last = fold(last, near, load_words(src + done));
    }
    /* From here on, only a vector's first 16 bytes count. */
    uint8_t rest[3 * FOLD_SIZE] = {0};
    const size_t left = FOLD_SIZE + size - done;
    memcpy(rest, &last, FOLD_SIZE);
    memcpy(rest + FOLD_SIZE, src + done, size - done);
    size_t first = 0;
    for (; first + 32 <= left; first += 16) {
        last = fold(last, BY_16_BYTES, load_words(rest + first + 16));
    }
    memcpy(rest + first, &last, 16);
    return (uint32_t)crc32(UINT32_MAX, rest + first, (uInt)(left - first));
}

#endif
