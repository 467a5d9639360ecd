/* Counting and the trie kernels in plain C. */
#include "kernels/levels.h"
#include "kernels/shuffles.h"

static const uint64_t EVERY_BYTE = 0x0101010101010101U;

void huff_portable_count(uint32_t counts[256], const uint8_t *src, size_t size)
{
    enum { TABLES = 8, WORTH_TABLES = 1024 };
    memset(counts, 0, 256 * sizeof *counts);
    size_t done = 0;
    if (size >= WORTH_TABLES) {
        /* With one table, a repeated byte would wait for its own last increment. */
        uint32_t tables[TABLES][256 + 16] = {{0}};
        for (; done + TABLES <= size; done += TABLES) {
#pragma GCC unroll 8
            for (size_t table = 0; table < TABLES; table++) {
                tables[table][src[done + table]]++;
            }
        }
        for (size_t table = 0; table < TABLES; table++) {
            for (size_t byte = 0; byte < 256; byte++) {
                counts[byte] += tables[table][byte];
            }
        }
    }
    for (; done < size; done++) {
        counts[src[done]]++;
    }
}

static size_t count_ones(const uint8_t *bits, size_t size)
{
    return count_ones_in_words(bits, size);
}

static void translate(uint8_t *dst, const uint8_t *src, size_t size, const uint8_t map[256])
{
#pragma GCC unroll 8
    for (size_t i = 0; i < size; i++) {
        dst[i] = map[src[i]];
    }
}

static ALWAYS_INLINE void partition_sides(uint8_t *bits, uint8_t *left, uint8_t *right,
                                          const uint8_t *ranks, size_t size, uint8_t pivot,
                                          bool has_left, bool has_right)
{
    size_t ones = 0;
    for (size_t done = 0; done < size; done += 8) {
        size_t byte = 0;
#pragma GCC unroll 8
        for (size_t i = 0; i < 8; i++) {
            /* The rank is stored on both sides, and kept by the one that moves on. */
            const uint8_t rank = ranks[done + i];
            const size_t bit = rank >= pivot;
            if (has_left) {
                left[done + i - ones] = rank;
            }
            if (has_right) {
                right[ones] = rank;
            }
            ones += bit;
            byte |= bit << i;
        }
        bits[done / 8] = (uint8_t)byte;
    }
}

static void partition(uint8_t *bits, uint8_t *left, uint8_t *right, const uint8_t *ranks,
                      size_t size, uint8_t pivot)
{
    FOR_SIDES(left, right, partition_sides, bits, left, right, ranks, size, pivot);
}

static void pack(uint8_t *bits, const uint8_t *ranks, size_t size, uint32_t width, uint8_t first)
{
    for (size_t done = 0; done < size; done += 8, bits += width) {
        /* Close the gaps between neighbouring bytes, then pairs, then fours. */
        uint64_t word = load_le(ranks + done, 8) - first * EVERY_BYTE;
        word = (word & 0x00FF00FF00FF00FFU) | (word & 0xFF00FF00FF00FF00U) >> (8 - width);
        word = (word & 0x0000FFFF0000FFFFU) | (word & 0xFFFF0000FFFF0000U) >> (16 - 2 * width);
        word = (word & 0x00000000FFFFFFFFU) | (word & 0xFFFFFFFF00000000U) >> (32 - 4 * width);
        store_le(bits, word, 8);
    }
}

static void unpack(uint8_t *dst, const uint8_t *bits, size_t size, uint32_t width,
                   const uint8_t *symbols)
{
    const uint64_t mask = (1U << width) - 1;
    for (size_t done = 0; done < size; done += 8, bits += width) {
        uint64_t word = load_le(bits, 8);
#pragma GCC unroll 8
        for (size_t i = 0; i < 8; i++, word >>= width) {
            dst[done + i] = symbols[word & mask];
        }
    }
}

static ALWAYS_INLINE void merge_sides(uint8_t *dst, const uint8_t *bits, size_t size,
                                      merge_input left, merge_input right, bool has_left,
                                      bool has_right)
{
    uint8_t joined[16];
    memset(joined, left.symbol, 8);
    memset(joined + 8, right.symbol, 8);
    size_t ones = 0;
    for (size_t done = 0; done < size; done += 8) {
        if (has_left) {
            memcpy(joined, left.bytes + done - ones, 8);
        }
        if (has_right) {
            memcpy(joined + 8, right.bytes + ones, 8);
        }
        const uint8_t byte = bits[done / 8];
        const uint64_t indices = huff_shuffles.merge_joined[byte];
#pragma GCC unroll 8
        for (size_t i = 0; i < 8; i++) {
            dst[done + i] = joined[indices >> 8 * i & 0xFF];
        }
        ones += huff_shuffles.ones[byte];
    }
}

static void merge(uint8_t *dst, const uint8_t *bits, size_t size, merge_input left,
                  merge_input right, const uint8_t *wanted)
{
    (void)wanted; /* Memory keeps up with this loop unaided. */
    FOR_SIDES(left.bytes, right.bytes, merge_sides, dst, bits, size, left, right);
}

const kernel_table huff_kernels_portable = {
    .name = "portable",
    .count = huff_portable_count,
    .count_ones = count_ones,
    .to_residuals = huff_portable_to_residuals,
    .from_residuals = huff_portable_from_residuals,
    .split_planes = huff_portable_split_planes,
    .join_planes = huff_portable_join_planes,
    .translate = translate,
    .partition = partition,
    .pack = pack,
    .unpack = unpack,
    .merge = merge,
};
