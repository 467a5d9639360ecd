/* Classes: a plane is dealt out by keys that the decoder has already, so each part gets its own
 * code. */
#ifndef HUFF_FILTER_CLASSES_H
#define HUFF_FILTER_CLASSES_H

#include "filter/palette.h"

#define ONE_CLASS ((class_cuts){1, {0}})

static inline size_t class_of(class_cuts cuts, uint8_t key)
{
    size_t which = 0;
    for (size_t cut = 1; cut < cuts.count; cut++) {
        which += key >= cuts.least[cut];
    }
    return which;
}

/*
 * Each element loses the base's, and the planes are dealt by eight bits of that one: its exponent,
 * since training moves a small weight by more units in the last place.
 */
typedef struct base_classes {
    uint8_t shift;  /* Of the key's lowest bit. */
    bool is_sparse; /* Few elements have changed. Only the encoder knows this. */
    class_cuts planes[MAX_PLANES];
} base_classes;

static inline chunk_filter base_filter(element_layout layout)
{
    return (chunk_filter){.how = {.width = layout.width, .big_endian = layout.big_endian},
                          .offset = layout.offset,
                          .predictor = PREDICTOR_BASE,
                          .planes = layout.width};
}

/* Where each class of one plane starts and ends. */
typedef struct dealt_plane {
    const uint8_t *next[MAX_CLASSES];
    const uint8_t *end[MAX_CLASSES];
} dealt_plane;

enum { CLASS_TILE_SIZE = 2048 };

/*
 * Restores `count` elements of 2, 4 or 8 bytes, lowest byte first. Returns false if the keys do not
 * give the classes their sizes; it may then have read CLASS_TILE_SIZE bytes beyond one.
 */
bool huff_classes_undo(const kernel_table *kernels, const base_classes *classes, size_t width,
                       uint8_t *dst, dealt_plane *planes, const uint8_t *base, size_t count);

/* The count and the cuts, in at most MAX_CLASSES bytes. */
static inline uint8_t *put_cuts(uint8_t *dst, class_cuts cuts)
{
    return put_bytes(put_le(dst, cuts.count, 1), cuts.least + 1, cuts.count - 1U);
}

class_cuts huff_cuts_take(field_cursor *cursor);

#endif
