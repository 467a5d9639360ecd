/* A mask: a bitmap tells where an array's commonest element is not, and the rest are an array. */
#ifndef HUFF_FILTER_MASK_H
#define HUFF_FILTER_MASK_H

#include "filter/palette.h"

enum { MAX_MASKS = 2 }; /* One inside the other, as for the zeros of either sign. */

/* Whether masks and classes take elements of this width. */
static inline bool is_wide(size_t width)
{
    return width == 2 || width == 4 || width == 8;
}

/* Those of an array's elements that are not the common one. */
typedef struct marked_elements {
    size_t count;
    uint8_t bits[CHUNK_MAX_SIZE / 2 / 8];
    alignas(KERNEL_BATCH) uint8_t rest[CHUNK_MAX_SIZE + KERNEL_MARGIN];
} marked_elements;

typedef struct mask_rule {
    element_layout layout; /* Of 2, 4 or 8 bytes. The byte order does not matter. */
    uint64_t common;       /* As read lowest byte first. */
} mask_rule;

typedef struct element_mask {
    mask_rule rule;
    marked_elements others;
} element_mask;

static inline void make_mask(element_mask *mask, const kernel_table *kernels, mask_rule rule,
                             const uint8_t *src, size_t size)
{
    const array_shape shape = shape_of(rule.layout.offset, rule.layout.width, size);
    mask->rule = rule;
    mask->others.count =
        kernels->steps->sift_elements(mask->others.bits, mask->others.rest, src + shape.head,
                                      shape.rows, rule.layout.width, rule.common);
}

#endif
