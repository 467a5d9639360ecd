/* One thread's way to any part of a base's content, in bounded memory. */
#ifndef HUFF_BASE_VIEW_H
#define HUFF_BASE_VIEW_H

#include "base/base.h"
#include "chunk/payload.h"

typedef struct expanded_chunk {
    uint64_t offset;
    size_t size; /* 0 while it holds nothing. */
    alignas(KERNEL_STEP) uint8_t bytes[CHUNK_MAX_SIZE];
} expanded_chunk;

/* What it takes to expand a chunk of a packed base. */
typedef struct base_expansion {
    payload_reader reader;
    uint8_t payload[CHUNK_MAX_SIZE + KERNEL_MARGIN];
} base_expansion;

typedef struct base_view {
    const huff_base *base;
    const kernel_table *kernels;
    base_expansion *work; /* Borrowed within each call, and left with nothing of use in it. */
    base_mark last;       /* Before the chunk that was expanded last. */
    size_t older;         /* Which of the two was used longer ago. */
    /* Between calls its owner may write a whole chunk here, with its header. */
    alignas(KERNEL_STEP) uint8_t window[CHUNK_MAX_SIZE + KERNEL_STEP + PAYLOAD_SLACK];
    /* For a packed base. A window seldom lines up with its chunks, so it takes two. */
    expanded_chunk chunks[2];
} base_view;

void huff_view_init(base_view *view, const huff_base *base, const kernel_table *kernels,
                    base_expansion *work);

/*
 * Points *bytes at 1 to CHUNK_MAX_SIZE bytes of the content, which must all be within it. They stay
 * there until the next call.
 */
huff_status huff_view_at(base_view *view, uint64_t offset, size_t size, const uint8_t **bytes);

#endif
