/* From a chunk's header and payload, and any window that it refers to, to its verified content. */
#ifndef HUFF_FRAME_EXPAND_H
#define HUFF_FRAME_EXPAND_H

#include "frame/edits.h"
#include "frame/reference.h"

/* One thread's working memory: megabytes, aligned to KERNEL_BATCH, and touched only as needed. */
typedef struct expansion_scratch {
    payload_reader reader;
    edit_list edits;
    alignas(KERNEL_BATCH) uint8_t edited[CHUNK_MAX_SIZE];
} expansion_scratch;

typedef struct chunk_in_hand {
    const frame_record *record;
    const block_code *table; /* NULL unless the frame names one. */
    const uint8_t *payload;  /* KERNEL_MARGIN bytes after it may be read. */
    size_t following;        /* How many bytes after it are input worth fetching early. */
} chunk_in_hand;

/*
 * Writes exactly the chunk's size, and checks the CRC. `window` is NULL unless the chunk has a
 * reference. For a stored chunk, dst may be the payload itself.
 */
huff_status huff_chunk_expand(expansion_scratch *scratch, const kernel_table *kernels,
                              const chunk_in_hand *chunk, const uint8_t *window, uint8_t *dst);

/* What a coded chunk's payload says of itself. */
typedef struct chunk_outline {
    chunk_reference reference;
    size_t edits; /* How many are made. */
    bool is_copy; /* Of the base's bytes, so that it has no array. */
    payload_outline payload;
} chunk_outline;

/* Also counts the blocks into `info`, and sets its content_size and uses_base. */
huff_status huff_chunk_outline(chunk_outline *outline, huff_chunk_info *info, edit_list *scratch,
                               const frame_record *chunk, const uint8_t *payload);

#endif
