/* From a chunk's header and payload to its verified content. */
#ifndef HUFF_FRAME_EXPAND_H
#define HUFF_FRAME_EXPAND_H

#include "base/view.h"
#include "frame/records.h"

/* One thread's working memory: megabytes, aligned to KERNEL_STEP, and touched only as needed. */
typedef struct chunk_expander {
    const huff_base *base;
    const kernel_table *kernels;
    base_expansion work; /* Its reader serves for the chunk too, once the base is in view. */
    base_view view;
} chunk_expander;

/* `base` may be NULL. */
void huff_expander_init(chunk_expander *expander, const kernel_table *kernels,
                        const huff_base *base);

/*
 * Writes exactly chunk->size bytes and checks their CRC. `table` is NULL unless the frame names
 * one. KERNEL_MARGIN bytes after the payload may be read, and the `following` bytes after it are
 * input worth fetching early. For a stored chunk, dst may be the payload itself.
 */
huff_status huff_chunk_expand(chunk_expander *expander, const frame_record *chunk,
                              const block_code *table, uint8_t *dst, const uint8_t *payload,
                              size_t following);

#endif
