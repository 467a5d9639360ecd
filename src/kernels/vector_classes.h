/* The kernels for classes that AVX2 and NEON share, on the tools of their trie kernels. */
#ifndef HUFF_KERNELS_VECTOR_CLASSES_H
#define HUFF_KERNELS_VECTOR_CLASSES_H

#include "kernels/step_levels.h"
#include "kernels/vector_trie.h"

enum { DEAL_TILE = 2048 };

/* Appends the bytes whose bits in `others` are clear. */
static ALWAYS_INLINE uint8_t *append_class(uint8_t *dst, const uint8_t *src, const uint8_t *others,
                                           size_t size)
{
#pragma GCC unroll 4
    for (size_t done = 0; done < size; done += 16, others += 2) {
        vector_store(dst, sort_by_bits(vector_load(src + done), others[0], others[1]));
        dst += 16 - ones_in((uint32_t)load_le(others, 2));
    }
    return dst;
}

/* For a tile of whole batches. Two classes are the sides of one fork, and more take a pass each. */
static void deal_tile(uint8_t *next[MAX_CLASSES], const uint8_t *src, const uint8_t *keys,
                      size_t size, class_cuts cuts)
{
    uint8_t above[MAX_CLASSES][DEAL_TILE / 8];
    for (size_t which = 0; which + 1 < cuts.count; which++) {
        mark_at_least(above[which], keys, size, cuts.least[which + 1]);
    }
    if (cuts.count == 2) {
        uint8_t *low = next[0];
        uint8_t *high = next[1];
        for (const uint8_t *bits = above[0]; bits < above[0] + size / 8; bits += KERNEL_BATCH / 8) {
            fork_batch(&low, &high, src, bits, true, true);
            src += KERNEL_BATCH;
        }
        next[0] = low;
        next[1] = high;
        return;
    }
    memset(above[cuts.count - 1], 0, size / 8);
    for (size_t which = cuts.count; which-- > 0;) {
        for (size_t i = 0; which > 0 && i < size / 8; i++) {
            above[which][i] |= (uint8_t)~above[which - 1][i];
        }
        next[which] = append_class(next[which], src, above[which], size);
    }
}

void huff_narrow_deal_classes(uint8_t *next[MAX_CLASSES], const uint8_t *src, const uint8_t *keys,
                              size_t size, class_cuts cuts)
{
    const size_t whole = size - size % KERNEL_BATCH;
    for (size_t done = 0; done < whole; done += DEAL_TILE) {
        deal_tile(next, src + done, keys + done, min_size(whole - done, DEAL_TILE), cuts);
    }
    huff_steps_portable.deal_classes(next, src + whole, keys + whole, size - whole, cuts);
}

/* AVX2 merges twice as many at a time, in avx2_merge.c. */
#if defined(__aarch64__)
/* A bit for each of 64 keys. */
static ALWAYS_INLINE uint64_t keys_at_least(const uint8_t *keys, uint8_t least)
{
    uint8_t bits[KERNEL_BATCH / 8];
    mark_at_least(bits, keys, KERNEL_BATCH, least);
    return load_le(bits, 8);
}

static ALWAYS_INLINE void merge_classes_of(uint8_t *dst, const uint8_t *keys, size_t size,
                                           class_cuts cuts, const uint8_t *next[MAX_CLASSES],
                                           size_t classes)
{
    const uint8_t *from[MAX_CLASSES];
    memcpy(from, next, classes * sizeof *from);
    for (size_t done = 0; done < size; done += KERNEL_BATCH) {
        vector merged[KERNEL_BATCH / 16] = {0};
        uint64_t from_here_up = UINT64_MAX;
#pragma GCC unroll 4
        for (size_t which = 0; which < classes; which++) {
            const uint64_t above =
                which + 1 < classes ? keys_at_least(keys + done, cuts.least[which + 1]) : 0;
            const uint64_t members = from_here_up ^ above;
            from_here_up = above;
#pragma GCC unroll 4
            for (size_t part = 0; part < KERNEL_BATCH / 16; part++) {
                /* The class is the right side of a merge, whose other lanes are left 0. */
                const uint32_t bits = (uint32_t)(members >> 16 * part) & 0xFFFF;
                const vector places = vector_load(huff_shuffles.merge_low[bits & 0xFF]) +
                                      vector_load(huff_shuffles.merge_high[bits >> 8]);
                merged[part] |= vector_permute(vector_load(from[which]), places);
                from[which] += ones_in(bits);
            }
        }
#pragma GCC unroll 4
        for (size_t part = 0; part < KERNEL_BATCH / 16; part++) {
            vector_store(dst + done + 16 * part, merged[part]);
        }
    }
    memcpy(next, from, classes * sizeof *from);
}

void huff_neon_merge_classes(uint8_t *dst, const uint8_t *keys, size_t size, class_cuts cuts,
                             const uint8_t *next[MAX_CLASSES])
{
    const size_t whole = size - size % KERNEL_BATCH;
    FOR_CLASSES(cuts.count, merge_classes_of, dst, keys, whole, cuts, next);
    huff_steps_portable.merge_classes(dst + whole, keys + whole, size - whole, cuts, next);
}
#endif

#endif
