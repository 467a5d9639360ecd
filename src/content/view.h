/*
 * The one reader of content: a thread's way to any window of it, in bounded memory. A chunk of .huf
 * data may need a window of other content in turn, so there is a level for each link of a chain.
 */
#ifndef HUFF_CONTENT_VIEW_H
#define HUFF_CONTENT_VIEW_H

#include "content/base.h"
#include "frame/expand.h"

enum {
    /* Each part of a chain, and the job's own input, may refer back once. */
    MAX_LEVELS = 2 * HUFF_MAX_DEPTH + 1,
    PROVIDER_HINTS = 256
};

typedef struct view_scratch {
    expansion_scratch expansion;
    uint8_t payload[CHUNK_MAX_SIZE + KERNEL_MARGIN];
} view_scratch;

/* The part that last held a window which `needer` sought under this name. */
typedef struct provider_hint {
    huff_part_id id;
    size_t needer;
    content provider; /* With no source if there is none yet. */
} provider_hint;

typedef struct content_view {
    const kernel_table *kernels;
    const huff_base *base;    /* Or NULL. */
    view_scratch *scratch;    /* Borrowed within each call, and left with nothing of use in it. */
    huff_base_fault fault;    /* Behind the latest error about the base. */
    struct view_state *state; /* Made when first needed. */
} content_view;

void huff_view_init(content_view *view, const kernel_table *kernels, const huff_base *base,
                    view_scratch *scratch);
void huff_view_release(content_view *view);

/*
 * Points *bytes at 1 to WINDOW_MAX_SIZE bytes of the content, which must all be within it. They
 * stay there until the next call.
 */
huff_status huff_view_read(content_view *view, const content *from, uint64_t position, size_t size,
                           const uint8_t **bytes);

/*
 * huff_chunk_expand, once the chunk's window has been found and checked. `own` is the data that it
 * is a chunk of, and `frame` is a mark at or before the start of its frame's content there.
 */
huff_status huff_view_expand(content_view *view, const chunk_in_hand *chunk, const content *own,
                             const reader_mark *frame, uint8_t *dst);

#endif
