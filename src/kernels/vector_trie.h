/* The trie kernels that AVX2 and NEON share: their best tool is a 16-byte shuffle. */
#ifndef HUFF_KERNELS_VECTOR_TRIE_H
#define HUFF_KERNELS_VECTOR_TRIE_H

#include "kernels/shuffles.h"
#include "kernels/vector.h"

_Static_assert(VECTOR_SIZE == 16, "the shuffle tables have 16 lanes");

/* Besides those in vector.h, a level defines these. Bit i tells whether ranks[i] >= least. */
static ALWAYS_INLINE void mark_at_least(uint8_t *bits, const uint8_t *ranks, size_t size,
                                        uint8_t least);
/* The kernel `pack`, for a width of 2 to 7. */
static ALWAYS_INLINE void pack_fields(uint8_t *bits, const uint8_t *ranks, size_t size,
                                      uint32_t width, uint8_t first);
/* Looks up in a table of 16 * `rows` entries, `rows` being 1, 2, 4, 8 or 16. */
static ALWAYS_INLINE vector vector_look_up(const uint8_t *table, size_t rows, vector indices);
/* The set bits among 16. */
static ALWAYS_INLINE size_t ones_in(uint32_t bits);

static size_t count_ones(const uint8_t *bits, size_t size)
{
    return count_ones_in_words(bits, size);
}

/* The ranks whose bits are clear gather at the front, and the others, in reverse, at the back. */
static ALWAYS_INLINE vector sort_by_bits(vector ranks, size_t low_bits, size_t high_bits)
{
    const uint8_t *const high = (const uint8_t *)&huff_shuffles.partition_high;
    const uint8_t *const low = (const uint8_t *)&huff_shuffles.partition_low;
    return vector_permute(vector_permute(ranks, vector_load(high + 16 * high_bits)),
                          vector_load(low + 16 * low_bits));
}

static ALWAYS_INLINE void partition_sides(uint8_t *bits, uint8_t *left, uint8_t *right,
                                          const uint8_t *ranks, size_t size, uint8_t pivot,
                                          bool has_left, bool has_right)
{
    /* A tile's bits are found first, so that the shuffles need not wait for them. */
    enum { TILE_SIZE = 2048 };
    for (size_t done = 0; done < size; done += TILE_SIZE) {
        const size_t tile = min_size(size - done, TILE_SIZE);
        mark_at_least(bits, ranks, tile, pivot);
        for (const uint8_t *const end = ranks + tile; ranks < end;) {
            for (size_t part = 0; part < KERNEL_STEP / 16; part++, ranks += 16, bits += 2) {
                const size_t ones = ones_in((uint32_t)load_le(bits, 2));
                const vector sorted = sort_by_bits(vector_load(ranks), bits[0], bits[1]);
                if (has_left) {
                    vector_store(left, sorted);
                    left += 16 - ones;
                }
                if (has_right) {
                    vector_store(right, vector_permute(sorted, 15 - vector_lanes()));
                    right += ones;
                }
            }
        }
    }
}

static void partition(uint8_t *bits, uint8_t *left, uint8_t *right, const uint8_t *ranks,
                      size_t size, uint8_t pivot)
{
    FOR_SIDES(left, right, partition_sides, bits, left, right, ranks, size, pivot);
}

static void pack(uint8_t *bits, const uint8_t *ranks, size_t size, uint32_t width, uint8_t first)
{
    if (width == 1) {
        mark_at_least(bits, ranks, size, first + 1);
    } else if (width == 8) {
        memcpy(bits, ranks, size); /* With 256 leaves below, `first` is 0. */
    } else {
        pack_fields(bits, ranks, size, width, first);
    }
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

/* As FOR_WIDTH, for every width of field. */
#define FOR_FIELD_WIDTH(width, loop, ...)                                                          \
    ((width) == 3   ? loop(__VA_ARGS__, 3)                                                         \
     : (width) == 5 ? loop(__VA_ARGS__, 5)                                                         \
     : (width) == 6 ? loop(__VA_ARGS__, 6)                                                         \
     : (width) == 7 ? loop(__VA_ARGS__, 7)                                                         \
                    : FOR_WIDTH(width, loop, __VA_ARGS__))

static void unpack(uint8_t *dst, const uint8_t *bits, size_t size, uint32_t width,
                   const uint8_t *symbols)
{
    FOR_FIELD_WIDTH(width, unpack_fields, dst, bits, size, symbols);
}

#endif
