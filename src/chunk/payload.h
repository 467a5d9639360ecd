/* A coded chunk's payload: following a plan to one, and reading one back. */
#ifndef HUFF_CHUNK_PAYLOAD_H
#define HUFF_CHUNK_PAYLOAD_H

#include "block/plane.h"
#include "filter/filter.h"
#include "filter/palette.h"
#include "filter/repeats.h"

_Static_assert((int)CHUNK_MAX_SIZE <= (int)BLOCK_MAX_SIZE, "a plane can be one block");

enum {
    /* The most that may be overwritten after the room for a payload. */
    PAYLOAD_SLACK = KERNEL_MARGIN,
    PLANE_GAP = 5 * KERNEL_STEP /* Keeps the planes out of each other's cache sets. */
};

typedef struct plane_store {
    alignas(KERNEL_STEP) uint8_t bytes[CHUNK_MAX_SIZE + MAX_RECORD * (PLANE_GAP + KERNEL_STEP)];
} plane_store;

static inline uint8_t *plane_in(plane_store *store, size_t plane, size_t rows)
{
    return store->bytes + plane * (round_up(rows, KERNEL_STEP) + PLANE_GAP);
}

/*
 * The steps for one chunk, in order. Each works on what the one before has left: the literals, and
 * then the indices. The first two have been taken already, since only that tells their worth.
 */
typedef struct chunk_plan {
    const repeat_list *repeats;     /* Or NULL. */
    const element_palette *palette; /* Or NULL. */
    const uint8_t *base;            /* For GUIDE_BASE, which goes with neither of those. */
    chunk_filter filter;
    bool splits_blocks;
} chunk_plan;

/* One thread's working memory. The caller sets up `coder`, but for its `output_end`. */
typedef struct payload_writer {
    plane_store planes;
    block_coder coder;
    plane_split split;
    alignas(KERNEL_STEP) uint8_t steps[CHUNK_MAX_SIZE];
} payload_writer;

/* Codes 1 to CHUNK_MAX_SIZE bytes. Returns the payload's size, or 0 if that would be over `room`.
 */
size_t huff_payload_write(payload_writer *writer, const chunk_plan *plan, uint8_t *dst, size_t room,
                          const uint8_t *src, size_t size);

/* The caller sets up `coder`. */
typedef struct payload_reader {
    plane_store planes;
    block_coder coder;
    element_palette palette;
    repeat_list repeats;
} payload_reader;

/*
 * It writes exactly `size` bytes, and may read KERNEL_MARGIN bytes after the payload. `base` is
 * NULL unless the chunk is coded against one, and then has `size` bytes too.
 */
huff_status huff_payload_read(payload_reader *reader, uint8_t *dst, size_t size,
                              const uint8_t *payload, size_t payload_size, const uint8_t *base);

/* What a payload says of itself. */
typedef struct payload_outline {
    size_t repeats; /* How many, or 0. */
    size_t literal_size;
    size_t palette_count; /* Or 0. */
    size_t palette_width;
    chunk_filter filter;
} payload_outline;

/* Also counts the blocks into `info`, whose content_size and uses_base must be set. */
huff_status huff_payload_outline(payload_outline *outline, huff_chunk_info *info,
                                 const uint8_t *payload, size_t payload_size);

#endif
