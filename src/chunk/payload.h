/* A coded chunk's payload: its filter, its loose bytes, and its planes. */
#ifndef HUFF_CHUNK_PAYLOAD_H
#define HUFF_CHUNK_PAYLOAD_H

#include "block/plane.h"
#include "choose/choose.h"

enum {
    CHUNK_MAX_SIZE = BLOCK_MAX_SIZE,
    /* The most by which a payload, and what the kernels write after it, can exceed its content. */
    PAYLOAD_SLACK = FILTER_MAX_SIZE + 4 * (SPLIT_MAX_UNITS + MAX_PLANES) + KERNEL_MARGIN,
    PLANE_GAP = 5 * KERNEL_STEP /* Keeps the planes out of each other's cache sets. */
};

typedef struct plane_store {
    alignas(KERNEL_STEP) uint8_t bytes[CHUNK_MAX_SIZE + MAX_PLANES * (PLANE_GAP + KERNEL_STEP)];
} plane_store;

static inline uint8_t *plane_in(plane_store *store, size_t plane, size_t rows)
{
    return store->bytes + plane * (round_up(rows, KERNEL_STEP) + PLANE_GAP);
}

typedef struct payload_settings {
    int32_t level; /* HUFF_LEVEL_FAST, DEFAULT or BEST. */
    bool is_named; /* Whether the user chose a filter. */
    chunk_filter named;
} payload_settings;

/* One thread's working memory. The caller sets up `coder`, and clears `has_entropy`. */
typedef struct payload_writer {
    block_coder coder;
    plane_store planes;
    chunk_survey survey;
    entropy_table entropy;
    plane_split split;
    bool has_entropy;
    uint8_t rival[CHUNK_MAX_SIZE + PAYLOAD_SLACK];
} payload_writer;

/* Codes 1 to CHUNK_MAX_SIZE bytes, and returns the payload's size. */
size_t huff_payload_write(payload_writer *writer, const payload_settings *settings, uint8_t *dst,
                          const uint8_t *src, size_t size);

/* The caller sets up `coder`. */
typedef struct payload_reader {
    block_coder coder;
    plane_store planes;
} payload_reader;

/* It writes exactly `size` bytes, and may read KERNEL_MARGIN bytes after the payload. */
huff_status huff_payload_read(payload_reader *reader, uint8_t *dst, size_t size,
                              const uint8_t *payload, size_t payload_size);

/* Finds the filter, and counts the blocks into `info`, whose content_size must be set. */
huff_status huff_payload_describe(huff_chunk_info *info, chunk_filter *filter,
                                  const uint8_t *payload, size_t payload_size);

#endif
