/* The inner loops, as one table of functions per CPU level. Every level gives the same results. */
#ifndef HUFF_KERNELS_KERNELS_H
#define HUFF_KERNELS_KERNELS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "kernels/step_kernels.h"

/*
 * The trie kernels have no tails. They round `size` up to a multiple of KERNEL_BATCH, and may read
 * or write that many elements of any array, and KERNEL_BATCH bytes more.
 */
enum { KERNEL_BATCH = 64, KERNEL_MARGIN = 2 * KERNEL_BATCH };

/* How whole elements become residuals. See "Filters" in docs/format.md. */
typedef struct element_transform {
    uint8_t width;    /* In bytes: 1, 2, 4 or 8. */
    uint8_t order;    /* How many times differences are taken: 0 to 3. */
    uint8_t distance; /* In elements, between the two sides of a difference. */
    bool big_endian;
    uint8_t rotate; /* Bits to the left, up to MAX_ROTATION. Only with order 0. */
} element_transform;

/* A distance spans at most MAX_STRIDE bytes. Split and join take up to MAX_PLANES planes. */
enum { MAX_STRIDE = 32, TRANSFORM_HISTORY = 128, MAX_PLANES = 8, MAX_ROTATION = 7 };

/* What is taken from each element, given the element g[0] that predicts it. */
typedef enum predictor_kind {
    PREDICTOR_NONE,  /* 0 */
    PREDICTOR_LEVEL, /* g[0] */
    PREDICTOR_SLOPE, /* 2 g[0] - g[-span] */
    PREDICTOR_SMOOTH /* g[-span], g[0] and g[span], weighted 1, 2, 1. Not for a width of 3. */
} predictor_kind;

/*
 * How elements become lanes, which are lowest byte first. Three bytes get a lane of four: its top
 * three on the way there, so that signs are right, and its low three on the way back.
 */
typedef struct predictor_rule {
    uint8_t kind;
    uint8_t width; /* 1, 2, 3, 4 or 8. */
    bool big_endian;
    bool zigzag;
    uint32_t span; /* In bytes. */
} predictor_rule;

static inline size_t lane_width(size_t width)
{
    return width == 3 ? 4 : width;
}

enum { PROBE_SIZE = 16, LAG_BATCH = 16, ANCHOR_READ = 8 };

/* Where one side of a merge comes from: `bytes` in order or, if that is NULL, always `symbol`. */
typedef struct merge_input {
    const uint8_t *bytes;
    uint8_t symbol;
} merge_input;

/* In all bit arrays here, bit i is bit i % 8 of byte i / 8. A full field has all its bits set. */
typedef struct kernel_table {
    const char *name;
    const step_kernels *steps;

    /* These touch only the bytes that they are given. */

    /* The CRC-32 of gzip and PNG. `size` is below 2^32. */
    uint32_t (*crc32)(const uint8_t *src, size_t size);
    /* Of 32-bit words, each times 2 i + 1 for its place i, wrapped. Zeros fill the last word. */
    uint32_t (*weighted_sum)(const uint8_t *src, size_t size);
    /* Sets counts[b] to the number of bytes equal to b. `size` is below 2^32. */
    void (*count)(uint32_t counts[256], const uint8_t *src, size_t size);
    /* Reads the TRANSFORM_HISTORY bytes before src too. `size` is in bytes, of whole elements. */
    void (*to_residuals)(uint8_t *dst, const uint8_t *src, size_t size, element_transform how);
    /* The inverse; here the history is the bytes before dst. src may equal dst. */
    void (*from_residuals)(uint8_t *dst, const uint8_t *src, size_t size, element_transform how);
    /* planes[p][i] = src[i * count + p], for i below `size`. `count` is 2, 4 or 8. */
    void (*split_planes)(uint8_t *const *planes, size_t count, const uint8_t *src, size_t size);
    void (*join_planes)(uint8_t *dst, const uint8_t *const *planes, size_t count, size_t size);
    /* The same, rotating elements of `count` bytes by one bit. `size` is a multiple of
     * KERNEL_BATCH.
     */
    void (*split_floats)(uint8_t *const *planes, size_t count, const uint8_t *src, size_t size,
                         bool big_endian);
    void (*join_floats)(uint8_t *dst, const uint8_t *const *planes, size_t count, size_t size,
                        bool big_endian);
    /* As for floats, but of little-endian elements less the base's, in zigzag form. */
    void (*split_changes)(uint8_t *const *planes, size_t count, const uint8_t *src,
                          const uint8_t *base, size_t size);
    void (*join_changes)(uint8_t *dst, const uint8_t *const *planes, size_t count,
                         const uint8_t *base, size_t size);
    /* As split_planes and join_planes, for any count from 3 up. */
    void (*split_records)(uint8_t *const *planes, size_t count, const uint8_t *src, size_t size);
    void (*join_records)(uint8_t *dst, const uint8_t *const *planes, size_t count, size_t size);
    /* For `count` elements, each predicted by the one at the same place in `predictor`. */
    void (*subtract_predictor)(uint8_t *lanes, const uint8_t *src, const uint8_t *predictor,
                               size_t count, predictor_rule rule);
    /* The inverse. It works forward, so the predictors may be earlier elements of dst. */
    void (*add_predictor)(uint8_t *dst, const uint8_t *lanes, const uint8_t *predictor,
                          size_t count, predictor_rule rule);
    /*
     * Adds to sums[i] the absolute differences between the PROBE_SIZE bytes at `probe` and those at
     * src + i, for i below `lags`, a multiple of LAG_BATCH. It reads lags + PROBE_SIZE bytes of
     * src.
     */
    void (*add_distances)(uint16_t *sums, const uint8_t *probe, const uint8_t *src, size_t lags);
    /*
     * Marks places by their content, so that both copies of a repeat get the same marks. For each
     * of `words` runs of 64 bytes, bit i is set if a 15-bit hash of bytes i to i + 3 is below
     * `rate`. Bit 0 is also set if the first 32 bytes repeat every 8. It reads ANCHOR_READ bytes
     * more.
     */
    void (*mark_anchors)(uint64_t *marks, const uint8_t *src, size_t words, uint16_t rate);

    /* The trie kernels */

    /*
     * Sets bit i if src[i] is not `common`, appends those bytes to `rest`, and returns how many
     * they are. `size` is a multiple of KERNEL_BATCH, and it reads no more of src than that.
     */
    size_t (*sift)(uint8_t *bits, uint8_t *rest, const uint8_t *src, size_t size, uint8_t common);
    /* dst[i] = map[src[i]]. It reads no more of src than `size` rounded up. */
    void (*translate)(uint8_t *dst, const uint8_t *src, size_t size, const uint8_t map[256]);
    /*
     * Sets bit i if ranks[i] >= pivot, and appends ranks[i] to `right` if so, or else to `left`.
     * A side that is NULL is dropped; they are not both NULL. `left` may be `ranks`. Meanwhile it
     * may draw `size` bytes at `wanted` into the cache; it does not read them.
     */
    void (*partition)(uint8_t *bits, uint8_t *left, uint8_t *right, const uint8_t *ranks,
                      size_t size, uint8_t pivot, const uint8_t *wanted);
    /*
     * Writes each ranks[i] - first as a field of `width` bits, 1 to 8, or a full field if it is too
     * big. No rank is below `first`, and first + 2^width is at most 256.
     */
    void (*pack)(uint8_t *bits, const uint8_t *ranks, size_t size, uint32_t width, uint8_t first);
    /* How many of the first `size` fields, of 1 to 7 bits, are full. */
    size_t (*count_full)(const uint8_t *bits, size_t size, uint32_t width);
    /*
     * dst[i] = symbols[field i], where 2^width symbols, and at least KERNEL_BATCH, can be read.
     * With a `branch`, which needs a width of 2 to 7, each full field takes its next byte instead.
     * This and merge write no more of dst than `size` rounded up.
     */
    void (*unpack)(uint8_t *dst, const uint8_t *bits, size_t size, uint32_t width,
                   const uint8_t *symbols, const uint8_t *branch);
    /*
     * dst[i] is the next of `right` if bit i is set, or else of `left`. One at least has bytes,
     * and the KERNEL_BATCH bytes before them may be read too. Meanwhile it may draw size / 2 bytes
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
