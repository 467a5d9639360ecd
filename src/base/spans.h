/* Cutting a chunk into spans that each follow one part of the base, or none. */
#ifndef HUFF_BASE_SPANS_H
#define HUFF_BASE_SPANS_H

#include "base/landmarks.h"
#include "base/view.h"

enum { MAX_SPANS = 16 };

typedef struct base_span {
    size_t size;
    bool has_base;
    uint64_t position; /* In the base. */
} base_span;

typedef struct span_list {
    size_t count;
    base_span spans[MAX_SPANS];
} span_list;

/* The chunk starts at `offset` in the content. */
huff_status huff_spans_find(span_list *list, base_view *view, const shift_list *shifts,
                            const uint8_t *src, size_t size, uint64_t offset);

#endif
