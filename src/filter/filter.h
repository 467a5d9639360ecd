/* A filter turns a chunk into byte planes that code better, and back. It is exact on any bytes. */
#ifndef HUFF_FILTER_FILTER_H
#define HUFF_FILTER_FILTER_H

#include "block/fields.h"
#include "kernels/kernels.h"

/* The chunk is `offset` loose bytes, then rows of `planes` bytes, then the loose bytes left over.
 */
typedef struct chunk_filter {
    element_transform how;
    uint8_t planes; /* 1, 2, 4 or 8, and at least the element's width. */
    uint8_t offset; /* Below the element's width. */
} chunk_filter;

enum { FILTER_MAX_SIZE = 6, MAX_DISTANCE = 4 };

static inline chunk_filter planes_filter(size_t planes)
{
    return (chunk_filter){{1, 0, 0, false, false}, (uint8_t)planes, 0};
}

static inline bool changes_elements(chunk_filter filter)
{
    return filter.how.order > 0 || filter.how.rotate;
}

static inline bool is_plain(chunk_filter filter)
{
    return filter.planes == 1 && !changes_elements(filter);
}

static inline bool same_filter(chunk_filter a, chunk_filter b)
{
    return memcmp(&a, &b, sizeof a) == 0;
}

typedef struct filter_shape {
    size_t head;
    size_t rows; /* The size of each plane. */
    size_t tail;
} filter_shape;

static inline filter_shape shape_of(chunk_filter filter, size_t size)
{
    const size_t head = min_size(filter.offset, size);
    return (filter_shape){head, (size - head) / filter.planes, (size - head) % filter.planes};
}

/* The filter's description in a chunk's payload. */
uint8_t *huff_filter_put(uint8_t *dst, chunk_filter filter);
chunk_filter huff_filter_take(field_cursor *cursor);

/* These two work on the rows alone. */
void huff_filter_apply(const kernel_table *kernels, chunk_filter filter, uint8_t *const *planes,
                       const uint8_t *src, size_t rows);
void huff_filter_undo(const kernel_table *kernels, chunk_filter filter, uint8_t *dst,
                      const uint8_t *const *planes, size_t rows);

#endif
