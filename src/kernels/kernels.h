/* The inner loops, as one table of functions per CPU level. Every level gives the same results. */
#ifndef HUFF_KERNELS_KERNELS_H
#define HUFF_KERNELS_KERNELS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/*
 * The trie kernels have no tails. They round `size` up to a multiple of KERNEL_STEP, and may read
 * or write that many elements of any array, and KERNEL_STEP bytes more.
 */
enum { KERNEL_STEP = 64, KERNEL_MARGIN = 2 * KERNEL_STEP };

/* How whole elements become residuals. See "Filters" in docs/format.md. */
typedef struct element_transform {
    uint8_t width;    /* In bytes: 1, 2, 4 or 8. */
    uint8_t order;    /* How many times differences are taken: 0 to 2. */
    uint8_t distance; /* In elements, between the two sides of a difference: 1 to 4. */
    bool big_endian;
    bool rotate; /* Only with order 0. */
} element_transform;

enum { TRANSFORM_HISTORY = 128, MAX_PLANES = 8 };

/* Where one side of a merge comes from: `bytes` in order or, if that is NULL, always `symbol`. */
typedef struct merge_input {
    const uint8_t *bytes;
    uint8_t symbol;
} merge_input;

/* In all bit arrays here, bit i is bit i % 8 of byte i / 8. A full field has all its bits set. */
typedef struct kernel_table {
    const char *name;

    /* These touch only the bytes that they are given. */

    /* Sets counts[b] to the number of bytes equal to b. `size` is below 2^32. */
    void (*count)(uint32_t counts[256], const uint8_t *src, size_t size);
    /* Reads the TRANSFORM_HISTORY bytes before src too. `size` is in bytes, of whole elements. */
    void (*to_residuals)(uint8_t *dst, const uint8_t *src, size_t size, element_transform how);
    /* The inverse; here the history is the bytes before dst. src may equal dst. */
    void (*from_residuals)(uint8_t *dst, const uint8_t *src, size_t size, element_transform how);
    /* planes[p][i] = src[i * count + p], for i below `size`. `count` is 2, 4 or 8. */
    void (*split_planes)(uint8_t *const *planes, size_t count, const uint8_t *src, size_t size);
    void (*join_planes)(uint8_t *dst, const uint8_t *const *planes, size_t count, size_t size);

    /* The trie kernels */

    /* dst[i] = map[src[i]]. It reads no more of src than `size` rounded up. */
    void (*translate)(uint8_t *dst, const uint8_t *src, size_t size, const uint8_t map[256]);
    /*
     * Sets bit i if ranks[i] >= pivot, and appends ranks[i] to `right` if so, or else to `left`.
     * A side that is NULL is dropped; they are not both NULL.
     */
    void (*partition)(uint8_t *bits, uint8_t *left, uint8_t *right, const uint8_t *ranks,
                      size_t size, uint8_t pivot);
    /*
     * Writes each ranks[i] - first as a field of `width` bits, 1 to 8, or a full field if it is too
     * big. No rank is below `first`, and first + 2^width is at most 256.
     */
    void (*pack)(uint8_t *bits, const uint8_t *ranks, size_t size, uint32_t width, uint8_t first);
    /* How many of the first `size` fields, of 1 to 7 bits, are full. */
    size_t (*count_full)(const uint8_t *bits, size_t size, uint32_t width);
    /*
     * dst[i] = symbols[field i], where 2^width symbols, and at least KERNEL_STEP, can be read. With
     * a `branch`, which needs a width of 2 to 7, each full field takes its next byte instead. This
     * and merge write no more of dst than `size` rounded up.
     */
    void (*unpack)(uint8_t *dst, const uint8_t *bits, size_t size, uint32_t width,
                   const uint8_t *symbols, const uint8_t *branch);
    /*
     * dst[i] is the next of `right` if bit i is set, or else of `left`. One at least has bytes,
     * and the KERNEL_STEP bytes before them may be read too. Meanwhile it may draw size / 2 bytes
     * at `wanted` into the cache; it does not read them.
     */
    void (*merge)(uint8_t *dst, const uint8_t *bits, size_t size, merge_input left,
                  merge_input right, const uint8_t *wanted);
} kernel_table;

/* The best table that this CPU can run, under the ceiling in HUFF_CPU. */
const kernel_table *huff_kernels_best(void);

/* NULL unless this build has the level and this CPU can run it. */
const kernel_table *huff_kernels_named(const char *name);

#endif
