/* A palette: an array's distinct elements in order, and for each element its index among them. */
#ifndef HUFF_FILTER_PALETTE_H
#define HUFF_FILTER_PALETTE_H

#include <stdalign.h>

#include "filter/filter.h"

enum { PALETTE_MAX_COUNT = 65536, PALETTE_HASH_BITS = 16, PALETTE_MAX_HASHED = 40960 };

static inline size_t index_width(size_t count)
{
    return count <= 256 ? 1 : 2;
}

/* Elements as they lie in an array. */
typedef struct element_layout {
    uint8_t width;  /* 1, 2, 3, 4 or 8. */
    uint8_t offset; /* Below the width. */
    bool big_endian;
} element_layout;

typedef struct element_palette {
    element_layout layout;
    size_t count;
    alignas(KERNEL_STEP) uint8_t indices[CHUNK_MAX_SIZE + KERNEL_MARGIN]; /* Lowest byte first. */
    alignas(KERNEL_STEP) uint8_t entries[CHUNK_MAX_SIZE + KERNEL_MARGIN];
} element_palette;

typedef struct palette_scratch {
    /* For each wide element, its value's number, in order of first use. */
    uint16_t numbers[CHUNK_MAX_SIZE / 3];
    uint16_t slots[1 << PALETTE_HASH_BITS];
    uint16_t order[2][PALETTE_MAX_HASHED];
    uint64_t values[PALETTE_MAX_HASHED + 2];
} palette_scratch;

/*
 * Makes the palette of `count` elements, at least 1, whose layout the caller has set. Returns false
 * if they have over `most` values, which is at most PALETTE_MAX_HASHED, or if these are slow to
 * tell apart.
 */
bool huff_palette_make(element_palette *palette, palette_scratch *scratch,
                       const kernel_table *kernels, const uint8_t *src, size_t count, size_t most);

/* Restores `count` elements. Returns false if an index is out of range. */
bool huff_palette_undo(const element_palette *palette, const kernel_table *kernels, uint8_t *dst,
                       size_t count);

#endif
