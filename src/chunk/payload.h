/* A coded chunk's payload: following a plan to one, and reading one back. */
#ifndef HUFF_CHUNK_PAYLOAD_H
#define HUFF_CHUNK_PAYLOAD_H

#include "block/plane.h"
#include "filter/fields.h"
#include "filter/multiples.h"
#include "filter/palette.h"
#include "filter/repeats.h"

_Static_assert((int)CHUNK_MAX_SIZE <= (int)BLOCK_MAX_SIZE, "a plane can be one block");

enum {
    /* The most that may be overwritten after the room for a payload. */
    PAYLOAD_SLACK = KERNEL_MARGIN,
    PLANE_GAP = 5 * KERNEL_BATCH /* Keeps the planes out of each other's cache sets. */
};

typedef struct plane_store {
    alignas(KERNEL_BATCH) uint8_t bytes[CHUNK_MAX_SIZE + MAX_RECORD * (PLANE_GAP + KERNEL_BATCH)];
} plane_store;

static inline uint8_t *plane_in(plane_store *store, size_t plane, size_t rows)
{
    return store->bytes + plane * (round_up(rows, KERNEL_BATCH) + PLANE_GAP);
}

/*
 * The steps for one chunk, in order. Each works on what the one before has left: the rest, the
 * quotients, the loose bytes, the literals, and then the indices. Those before the filter have been
 * taken already, since only that tells their worth.
 */
typedef struct chunk_plan {
    const element_mask *masks;
    size_t mask_count;                  /* Up to MAX_MASKS. */
    const element_multiples *multiples; /* Or NULL. */
    const record_split *fields;         /* Or NULL. */
    const uint8_t *loose;               /* What the fields leave. */
    const repeat_list *repeats;         /* Or NULL. */
    const element_palette *palette;     /* Or NULL. */
    const uint8_t *base;                /* For PREDICTOR_BASE, which goes with none of those. */
    const base_classes *classes;        /* Or NULL. They need a little-endian base_filter. */
    chunk_filter filter;
    bool splits_blocks;
} chunk_plan;

/* One thread's working memory. The caller sets up `coder`, but for its `output_end`. */
typedef struct payload_writer {
    plane_store planes;
    block_coder coder;
    size_t noisy_planes; /* How many the last array began with. Any value costs only time. */
    plane_split split;
    union {
        alignas(KERNEL_BATCH) uint8_t differences[CHUNK_MAX_SIZE + KERNEL_MARGIN];
        struct { /* Elements with classes have at least two bytes. */
            uint8_t keys[CHUNK_MAX_SIZE / 2];
            uint8_t classes[MAX_CLASSES][CHUNK_MAX_SIZE / 2 + PLANE_GAP];
        } dealt;
    };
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
    size_t masks;
    size_t mask_width;       /* Or 0. */
    multiple_rule multiples; /* None if the width is 0. */
    size_t record_size;      /* 0 unless it has fields. */
    size_t field_count;
    bool has_classes;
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
