/*
 * Knowing a place again, though hardly any of its numbers are the same. Training changes every
 * weight a little, but seldom which of two weights is the larger. So a place is known by its rises:
 * whether each byte is above the one 8 on.
 *
 * In an array of rises, bit p of byte k is the rise at byte 8k + p.
 */
#ifndef HUFF_MATCH_RISES_H
#define HUFF_MATCH_RISES_H

#include "common/bytes.h"
#include "kernels/kernels.h"

enum {
    /* A landmark's rises are the pattern, a key that must match, and a check that nearly must. */
    PATTERN = 0x0B,
    PATTERN_BITS = 6,
    KEY_BITS = 18,
    CHECK_WORDS = 2,
    SIGNATURE_BITS = PATTERN_BITS + KEY_BITS + 64 * CHECK_WORDS,
    SIGNATURE_SIZE = 8 * (SIGNATURE_BITS + 1)
};

/* Finds the rises of all but the last 8 bytes. KERNEL_MARGIN bytes after them may be written. */
static inline void find_rises(const kernel_table *kernels, uint8_t *rises, const uint8_t *src,
                              size_t size)
{
    enum { TILE_SIZE = 4096 };
    for (size_t done = 0; done + 8 < size; done += TILE_SIZE) {
        uint8_t flags[TILE_SIZE + KERNEL_MARGIN];
        const size_t count = min_size(size - 8 - done, TILE_SIZE);
        for (size_t i = 0; i < count; i++) {
            flags[i] = src[done + i] > src[done + i + 8];
        }
        memset(flags + count, 0, KERNEL_MARGIN);
        kernels->pack(rises + done / 8, flags, count, 1, 0);
    }
}

/* Marks which of the 64 places from byte 8k on start with the pattern. */
static inline uint64_t pattern_marks(const uint8_t *rises, size_t k)
{
    uint64_t marks = UINT64_MAX;
#pragma GCC unroll 8
    for (size_t bit = 0; bit < PATTERN_BITS; bit++) {
        const uint64_t word = load_le(rises + k + bit, 8);
        marks &= (PATTERN >> bit & 1) != 0 ? word : ~word;
    }
    return marks;
}

/* Gathers rises `first` and on of a place, in whole bytes. */
static ALWAYS_INLINE uint64_t gather_rises(const uint8_t *rises, size_t place, size_t first,
                                           size_t bits)
{
    uint64_t gathered = 0;
    for (size_t done = 0; done < bits; done += 8) {
        const uint64_t lows =
            load_le(rises + place / 8 + first + done, 8) >> place % 8 & 0x0101010101010101U;
        gathered |= lows * 0x0102040810204080U >> 56 << done;
    }
    return gathered;
}

static inline uint32_t key_at(const uint8_t *rises, size_t place)
{
    return (uint32_t)gather_rises(rises, place, PATTERN_BITS, KEY_BITS) % (1 << KEY_BITS);
}

static inline uint64_t check_at(const uint8_t *rises, size_t place, size_t word)
{
    return gather_rises(rises, place, PATTERN_BITS + KEY_BITS + 64 * word, 64);
}

#endif
