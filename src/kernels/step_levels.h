/* The step kernels that one level lends to another, and the loops that they share. */
#ifndef HUFF_KERNELS_STEP_LEVELS_H
#define HUFF_KERNELS_STEP_LEVELS_H

#include "kernels/levels.h"

/* These are compiled with the trie kernels, whose shuffles they use. */
void huff_narrow_deal_classes(uint8_t *next[MAX_CLASSES], const uint8_t *src, const uint8_t *keys,
                              size_t size, class_cuts cuts);
void huff_neon_merge_classes(uint8_t *dst, const uint8_t *keys, size_t size, class_cuts cuts,
                             const uint8_t *next[MAX_CLASSES]);
void huff_avx2_merge_classes(uint8_t *dst, const uint8_t *keys, size_t size, class_cuts cuts,
                             const uint8_t *next[MAX_CLASSES]);

void huff_portable_to_multiples(uint8_t *quotients, uint8_t *corrections, const uint8_t *src,
                                size_t count, const multiple_rule *rule);
void huff_portable_from_multiples(uint8_t *elements, const uint8_t *corrections, size_t count,
                                  const multiple_rule *rule);

/* As FOR_WIDTH, for 2, 4 and 8; and for each count of classes above 1. */
#define FOR_WIDE(width, loop, ...)                                                                 \
    ((width) == 2   ? loop(__VA_ARGS__, 2)                                                         \
     : (width) == 4 ? loop(__VA_ARGS__, 4)                                                         \
                    : loop(__VA_ARGS__, 8))
#define FOR_CLASSES(count, loop, ...)                                                              \
    ((count) == 2   ? loop(__VA_ARGS__, 2)                                                         \
     : (count) == 3 ? loop(__VA_ARGS__, 3)                                                         \
                    : loop(__VA_ARGS__, 4))

/* Appends those of up to 64 elements whose marks are set, and returns the new end of `rest`. */
static ALWAYS_INLINE uint8_t *keep_marked(uint8_t *rest, const uint8_t *src, uint64_t marks,
                                          size_t width)
{
    if (marks == UINT64_MAX) {
        memcpy(rest, src, 64 * width);
        return rest + 64 * width;
    }
    for (; marks != 0; marks &= marks - 1, rest += width) {
        memcpy(rest, src + (size_t)__builtin_ctzll(marks) * width, width);
    }
    return rest;
}

/* The inverse, for `count` of up to 64. It reads its share of `rest` before it writes. */
static ALWAYS_INLINE const uint8_t *place_marked(uint8_t *dst, const uint8_t *rest, uint64_t marks,
                                                 size_t count, uint64_t common, size_t width)
{
    if (marks == UINT64_MAX) {
        memmove(dst, rest, 64 * width);
        return rest + 64 * width;
    }
    uint8_t batch[64 * sizeof(uint64_t)];
    for (size_t i = 0; i < 64; i++) {
        store_le(batch + i * width, common, width);
    }
    for (; marks != 0; marks &= marks - 1, rest += width) {
        memcpy(batch + (size_t)__builtin_ctzll(marks) * width, rest, width);
    }
    memcpy(dst, batch, count * width);
    return rest;
}

/* The kernel spread_elements, for a level that has no instruction for it. */
static ALWAYS_INLINE size_t spread_by_words(uint8_t *dst, const uint8_t *bits, const uint8_t *rest,
                                            size_t count, uint64_t common, size_t width)
{
    const uint8_t *next = rest;
    for (; count >= 64; count -= 64, bits += 8, dst += 64 * width) {
        next = place_marked(dst, next, load_le(bits, 8), 64, common, width);
    }
    if (count > 0) {
        const uint64_t marks = load_le(bits, bytes_for_bits(count)) & (((uint64_t)1 << count) - 1);
        next = place_marked(dst, next, marks, count, common, width);
    }
    return (size_t)(next - rest) / width;
}

#endif
