/* A palette: an array's distinct elements in order, and for each element its index among them. */
#ifndef HUFF_FILTER_PALETTE_H
#define HUFF_FILTER_PALETTE_H

#include <stdalign.h>

#include "filter/distinct.h"

enum { PALETTE_MAX_COUNT = 65536 };

static inline size_t index_width(size_t count)
{
    return count <= 256 ? 1 : 2;
}

typedef struct element_palette {
    element_layout layout;
    size_t count;
    alignas(KERNEL_BATCH) uint8_t indices[CHUNK_MAX_SIZE + KERNEL_MARGIN]; /* Lowest byte first. */
    alignas(KERNEL_BATCH) uint8_t entries[CHUNK_MAX_SIZE + KERNEL_MARGIN];
} element_palette;

/*
 * Makes the palette of `count` elements, at least 1, whose layout the caller has set. Returns false
 * if they have over `most` values, which is at most MAX_DISTINCT, or if these are slow to
 * tell apart.
 */
bool huff_palette_make(element_palette *palette, distinct_values *found,
                       const kernel_table *kernels, const uint8_t *src, size_t count, size_t most);

/* Restores `count` elements. Returns false if an index is out of range. */
bool huff_palette_undo(const element_palette *palette, const kernel_table *kernels, uint8_t *dst,
                       size_t count);

#endif
