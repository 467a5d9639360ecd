/* The trie kernels for CPUs whose best tool is a 16-byte shuffle: AVX2 and NEON. */
#ifndef HUFF_KERNELS_VECTOR_TRIE_H
#define HUFF_KERNELS_VECTOR_TRIE_H

#include "kernels/shuffles.h"
#include "kernels/vector.h"

_Static_assert(VECTOR_SIZE == 16, "the shuffle tables have 16 lanes");

/* Besides those in vector.h, a level defines these. Bit i is set if lane i is at least `least`. */
static ALWAYS_INLINE uint32_t vector_at_least(vector value, vector least);
/* Looks up in a table of 16 * `rows` entries, `rows` being 1, 2, 4, 8 or 16. */
static ALWAYS_INLINE vector vector_look_up(const uint8_t *table, size_t rows, vector indices);
/* The set bits among 16. */
static ALWAYS_INLINE size_t ones_in(uint32_t bits);

static size_t count_ones(const uint8_t *bits, size_t size)
{
    return count_ones_in_words(bits, size);
}

static ALWAYS_INLINE void partition_sides(uint8_t *bits, uint8_t *left, uint8_t *right,
                                          const uint8_t *ranks, size_t size, uint8_t pivot,
                                          bool has_left, bool has_right)
{
    const vector pivots = vector_of(pivot);
    size_t ones = 0;
    for (size_t i = 0; i < size; i += 16, bits += 2) {
        const vector value = vector_load(ranks + i);
        const uint32_t mask = vector_at_least(value, pivots);
        store_le(bits, mask, 2);
#pragma GCC unroll 2
        for (size_t half = 0; half < 16; half += 8) {
            /* Of eight ranks, the left's gather in the low word and the right's in the high. */
            const uint32_t byte = mask >> half & 0xFF;
            const vector places = vector_load(huff_shuffles.partition[byte]) + (uint8_t)half;
            const vector64 sides = (vector64)vector_permute(value, places);
            if (has_left) {
                store_le(left + i + half - ones, sides[0], 8);
            }
            if (has_right) {
                store_le(right + ones, sides[1], 8);
            }
            ones += ones_in(byte);
        }
    }
}

static void partition(uint8_t *bits, uint8_t *left, uint8_t *right, const uint8_t *ranks,
                      size_t size, uint8_t pivot)
{
    FOR_SIDES(left, right, partition_sides, bits, left, right, ranks, size, pivot);
}

static ALWAYS_INLINE void pack_fields(uint8_t *bits, const uint8_t *ranks, size_t size,
                                      uint8_t first, size_t width)
{
    for (size_t i = 0; i < size; i += 16, bits += 2 * width) {
        const vector fields = vector_load(ranks + i) - first;
        if (width == 1) {
            store_le(bits, vector_at_least(fields, vector_of(1)), 2);
            continue;
        }
        /* Close the gaps between neighbouring bytes, then pairs, then fours. */
        const vector16 ones = (vector16)fields;
        const vector32 twos = (vector32)((ones & 0xFF) | ones >> 8 << (uint16_t)width);
        const vector64 fours = (vector64)((twos & 0xFFFF) | twos >> 16 << (uint32_t)(2 * width));
        const vector64 eights = (fours & 0xFFFFFFFF) | fours >> 32 << 4 * width;
        store_le(bits, eights[0], 8);
        store_le(bits + width, eights[1], 8);
    }
}

/* As FOR_WIDTH, for every width of field. */
#define FOR_FIELD_WIDTH(width, loop, ...)                                                          \
    ((width) == 3   ? loop(__VA_ARGS__, 3)                                                         \
     : (width) == 5 ? loop(__VA_ARGS__, 5)                                                         \
     : (width) == 6 ? loop(__VA_ARGS__, 6)                                                         \
     : (width) == 7 ? loop(__VA_ARGS__, 7)                                                         \
                    : FOR_WIDTH(width, loop, __VA_ARGS__))

static void pack(uint8_t *bits, const uint8_t *ranks, size_t size, uint32_t width, uint8_t first)
{
    FOR_FIELD_WIDTH(width, pack_fields, bits, ranks, size, first);
}

/* For fields of 1, 2 or 4 bits: each byte becomes its two halves, until it holds one field. */
static ALWAYS_INLINE void unpack_by_halving(uint8_t *restrict dst, const uint8_t *bits, size_t size,
                                            const uint8_t *symbols, size_t width)
{
    const vector table = vector_load(symbols);
    for (size_t i = 0; i < size; i += KERNEL_STEP, bits += 8 * width) {
        vector parts[4] = {vector_load(bits)};
        if (width == 4) {
            parts[1] = vector_load(bits + 16);
        }
#pragma GCC unroll 3
        for (size_t half = 4; half >= width; half /= 2) {
            const uint8_t low = (uint8_t)((1U << half) - 1);
            const vector first = parts[0];
            const vector second = parts[1];
            vector_interleave(&parts[0], first & low, first >> (uint8_t)half);
            vector_interleave(&parts[2], second & low, second >> (uint8_t)half);
        }
#pragma GCC unroll 4
        for (size_t part = 0; part < 4; part++) {
            vector_store(dst + i + 16 * part, vector_permute(table, parts[part]));
        }
    }
}

static ALWAYS_INLINE void unpack_fields(uint8_t *restrict dst, const uint8_t *bits, size_t size,
                                        const uint8_t *symbols, size_t width)
{
    if (4 % width == 0) {
        unpack_by_halving(dst, bits, size, symbols, width);
        return;
    }
    /*
     * Each 16-bit lane takes the two bytes that hold one field, and a multiplication moves the
     * field to its top byte. Even fields and odd fields have a vector each.
     */
    vector places[2];
    vector16 factors[2];
    for (size_t field = 0; field < 16; field++) {
        const size_t bit = field * width;
        places[field % 2][field / 2 * 2] = (uint8_t)(bit / 8);
        places[field % 2][field / 2 * 2 + 1] = (uint8_t)min_size(bit / 8 + 1, 15);
        factors[field % 2][field / 2] = (uint16_t)(256 >> bit % 8);
    }
#pragma GCC unroll 2
    for (size_t i = 0; i < size; i += 16, bits += 2 * width) {
        const vector packed = vector_load(bits);
        const vector16 even = (vector16)vector_permute(packed, places[0]) * factors[0];
        const vector16 odd = (vector16)vector_permute(packed, places[1]) * factors[1];
        const vector fields = (vector)(even >> 8 | (odd & 0xFF00)) & (uint8_t)((1U << width) - 1);
        vector_store(dst + i, vector_look_up(symbols, ((1U << width) + 15) / 16, fields));
    }
}

static void unpack(uint8_t *dst, const uint8_t *bits, size_t size, uint32_t width,
                   const uint8_t *symbols)
{
    FOR_FIELD_WIDTH(width, unpack_fields, dst, bits, size, symbols);
}

static ALWAYS_INLINE void merge_sides(uint8_t *dst, const uint8_t *bits, size_t size,
                                      merge_input left, merge_input right, const uint8_t *wanted,
                                      bool has_left, bool has_right)
{
    for (const uint8_t *const end = dst + size; dst < end; wanted += KERNEL_STEP / 2) {
        __builtin_prefetch(wanted);
#pragma GCC unroll 4
        for (size_t part = 0; part < KERNEL_STEP / 16; part++, dst += 16, bits += 2) {
            /* The indices pick the right side's bytes, and their complements the left side's. */
            const vector indices = vector_load(huff_shuffles.merge_low[bits[0]]) +
                                   vector_load(huff_shuffles.merge_high[bits[1]]);
            const size_t ones = ones_in((uint32_t)load_le(bits, 2));
            vector lefts = vector_of(left.symbol);
            vector rights = vector_of(right.symbol);
            if (has_left) {
                lefts = vector_load(left.bytes);
                left.bytes += 16 - ones;
            }
            if (has_right) {
                rights = vector_load(right.bytes);
                right.bytes += ones;
            }
            vector_store(dst, vector_permute(lefts, ~indices) | vector_permute(rights, indices));
        }
    }
}

static void merge(uint8_t *dst, const uint8_t *bits, size_t size, merge_input left,
                  merge_input right, const uint8_t *wanted)
{
    FOR_SIDES(left.bytes, right.bytes, merge_sides, dst, bits, size, left, right, wanted);
}

#endif
