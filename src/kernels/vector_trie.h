/* The trie kernels that AVX2 and NEON share: their best tool is a 16-byte shuffle. */
#ifndef HUFF_KERNELS_VECTOR_TRIE_H
#define HUFF_KERNELS_VECTOR_TRIE_H

#include "kernels/shuffles.h"
#include "kernels/vector.h"

_Static_assert(VECTOR_SIZE == 16, "the shuffle tables have 16 lanes");

/* Besides those in vector.h, a level defines these. Bit i tells whether ranks[i] >= least. */
static ALWAYS_INLINE void mark_at_least(uint8_t *bits, const uint8_t *ranks, size_t size,
                                        uint8_t least);
/* Bit i tells whether src[i] is not `common`, for 64 bytes. */
static ALWAYS_INLINE uint64_t mark_others(const uint8_t *src, uint8_t common);
/* The kernel `pack`, for a width of 2 to 7. */
static ALWAYS_INLINE void pack_fields(uint8_t *bits, const uint8_t *ranks, size_t size,
                                      uint32_t width, uint8_t first);
/* The set bits among 16. */
static ALWAYS_INLINE size_t ones_in(uint32_t bits);

static size_t count_full(const uint8_t *bits, size_t size, uint32_t width)
{
    return FOR_FIELD_WIDTH(width, count_full_in_words, bits, size);
}

/* The ranks whose bits are clear gather at the front, and the others, in reverse, at the back. */
static ALWAYS_INLINE vector sort_by_bits(vector ranks, size_t low_bits, size_t high_bits)
{
    const uint8_t *const high = (const uint8_t *)&huff_shuffles.partition_high;
    const uint8_t *const low = (const uint8_t *)&huff_shuffles.partition_low;
    return vector_permute(vector_permute(ranks, vector_load(high + 16 * high_bits)),
                          vector_load(low + 16 * low_bits));
}

/* Appends each of KERNEL_BATCH bytes to the side that its bit names, and moves the sides on. */
static ALWAYS_INLINE void fork_batch(uint8_t **left, uint8_t **right, const uint8_t *src,
                                     const uint8_t *bits, bool has_left, bool has_right)
{
    enum { PARTS = KERNEL_BATCH / 16 };
    vector sorted[PARTS];
    size_t ones[PARTS];
#pragma GCC unroll 4
    for (size_t part = 0; part < PARTS; part++, src += 16, bits += 2) {
        ones[part] = ones_in((uint32_t)load_le(bits, 2));
        sorted[part] = sort_by_bits(vector_load(src), bits[0], bits[1]);
    }
    /* Stores to one place in a row are quicker than stores that go to each side in turn. */
    if (has_left) {
        uint8_t *next = *left;
#pragma GCC unroll 4
        for (size_t part = 0; part < PARTS; part++) {
            vector_store(next + 16 * part, sorted[part]);
            next -= ones[part];
        }
        *left = next + KERNEL_BATCH;
    }
#pragma GCC unroll 4
    for (size_t part = 0; has_right && part < PARTS; part++) {
        vector_store(*right, vector_permute(sorted[part], 15 - vector_lanes()));
        *right += ones[part];
    }
}

static ALWAYS_INLINE void partition_sides(uint8_t *bits, uint8_t *left, uint8_t *right,
                                          const uint8_t *ranks, size_t size, uint8_t pivot,
                                          const uint8_t *wanted, bool has_left, bool has_right)
{
    /* A tile's bits are found first, so that the shuffles need not wait for them. */
    enum { TILE_SIZE = 2048 };
    for (size_t done = 0; done < size; done += TILE_SIZE) {
        const size_t tile = min_size(size - done, TILE_SIZE);
        mark_at_least(bits, ranks, round_up(tile, KERNEL_BATCH), pivot);
        for (const uint8_t *const end = ranks + tile; ranks < end;
             ranks += KERNEL_BATCH, bits += KERNEL_BATCH / 8) {
            __builtin_prefetch(wanted, 0, 2);
            wanted += KERNEL_BATCH;
            fork_batch(&left, &right, ranks, bits, has_left, has_right);
        }
    }
}

static void partition(uint8_t *bits, uint8_t *left, uint8_t *right, const uint8_t *ranks,
                      size_t size, uint8_t pivot, const uint8_t *wanted)
{
    FOR_SIDES(left, right, partition_sides, bits, left, right, ranks, size, pivot, wanted);
}

static size_t sift(uint8_t *bits, uint8_t *rest, const uint8_t *src, size_t size, uint8_t common)
{
    size_t kept = 0;
    for (size_t done = 0; done < size; done += KERNEL_BATCH) {
        const uint64_t others = mark_others(src + done, common);
        store_le(bits + done / 8, others, 8);
        if (others == 0) {
            continue;
        }
#pragma GCC unroll 4
        for (size_t part = 0; part < KERNEL_BATCH; part += 16) {
            const uint32_t commons = (uint32_t)(~others >> part) & 0xFFFF;
            vector_store(rest + kept, sort_by_bits(vector_load(src + done + part), commons & 0xFF,
                                                   commons >> 8));
            kept += 16 - ones_in(commons);
        }
    }
    return kept;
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

#endif
