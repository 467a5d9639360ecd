/* A filter turns an array into byte planes that code better, and back. It is exact on any bytes. */
#ifndef HUFF_FILTER_FILTER_H
#define HUFF_FILTER_FILTER_H

#include "common/fields.h"
#include "kernels/kernels.h"

enum {
    CHUNK_MAX_SIZE = 256 * 1024,
    MAX_RECORD = 256,
    MAX_ORDER = 3,
    /* Differences span at most this many bytes or, in the first release's filters, elements. */
    NEAR_STRIDE = 16,
    CLASSIC_DISTANCE = 4,
    PREDICTOR_BASE =
        PREDICTOR_SMOOTH + 1, /* A level predictor, from the base and not from earlier elements. */
    FILTER_MAX_SIZE = 12 + MAX_RECORD / 8
};

/* A payload's first byte. Those up to KIND_SHAPED are filters. */
typedef enum payload_kind {
    KIND_NONE,
    KIND_PLANES,
    KIND_ROTATE,
    KIND_DELTA,
    KIND_DELTA_TWICE,
    KIND_SHAPED,
    KIND_PALETTE,
    KIND_REPEATS,
    KIND_FIELDS,
    KIND_MULTIPLES,
    KIND_MASK,
    KIND_CLASSES
} payload_kind;

/*
 * The array is `offset` loose bytes, then rows of `planes` bytes, then the loose bytes left over.
 * Each element loses its predictor, and then `how` is applied. A width of 3 is allowed here.
 */
typedef struct chunk_filter {
    element_transform how;
    uint8_t offset;    /* Below the element's width. */
    uint8_t predictor; /* A predictor_kind, or PREDICTOR_BASE. */
    bool has_differenced;
    uint16_t planes; /* A multiple of the element's width, up to MAX_RECORD. */
    uint32_t reach;  /* How many elements back the predictor is. */
    uint8_t differenced[MAX_RECORD /
                        8]; /* A bit for each plane that holds the differences between its bytes. */
} chunk_filter;

static inline chunk_filter planes_filter(size_t planes)
{
    return (chunk_filter){.how.width = 1, .planes = (uint16_t)planes};
}

static inline chunk_filter delta_filter(size_t width, size_t distance, size_t order)
{
    return (chunk_filter){.how = {(uint8_t)width, (uint8_t)order, (uint8_t)distance, false, false},
                          .planes = (uint16_t)width};
}

static inline bool predicts(const chunk_filter *filter)
{
    return filter->how.order > 0 || filter->predictor != PREDICTOR_NONE;
}

static inline bool changes_elements(const chunk_filter *filter)
{
    return predicts(filter) || filter->how.rotate;
}

static inline bool is_plain(const chunk_filter *filter)
{
    return filter->planes == 1 && !changes_elements(filter) && !filter->has_differenced;
}

static inline bool is_differenced(const chunk_filter *filter, size_t plane)
{
    return (filter->differenced[plane / 8] >> plane % 8 & 1) != 0;
}

static inline void set_differenced(chunk_filter *filter, size_t plane)
{
    filter->differenced[plane / 8] |= (uint8_t)(1U << plane % 8);
    filter->has_differenced = true;
}

typedef struct array_shape {
    size_t head;
    size_t rows; /* The size of each plane. */
    size_t tail;
} array_shape;

static inline array_shape shape_of(size_t offset, size_t row_size, size_t size)
{
    const size_t head = min_size(offset, size);
    return (array_shape){head, (size - head) / row_size, (size - head) % row_size};
}

/* Whether release 1.0.0 knows it. */
bool huff_filter_is_classic(const chunk_filter *filter);

/* The filter's description in a payload. To take one, its kind must have been taken already. */
uint8_t *huff_filter_put(uint8_t *dst, const chunk_filter *filter);
chunk_filter huff_filter_take(field_cursor *cursor, uint64_t kind);

/* Whether a decoder would take that description. */
bool huff_filter_is_sound(const chunk_filter *filter);

/* An array's rows and, for PREDICTOR_BASE, the base's bytes at the same place. */
typedef struct filter_input {
    const uint8_t *rows;
    const uint8_t *base;
} filter_input;

/* Takes the predictors from `count` elements, starting with element `first`. See predictor_rule. */
void huff_filter_lanes(const kernel_table *kernels, const chunk_filter *filter, uint8_t *lanes,
                       filter_input input, size_t first, size_t count);

/* What is done to the lanes next. */
static inline element_transform lane_transform(const chunk_filter *filter)
{
    element_transform how = filter->how;
    how.big_endian &= filter->predictor == PREDICTOR_NONE && how.width != 3;
    how.width = (uint8_t)lane_width(how.width);
    return how;
}

/* These two work on the rows alone, and leave the differenced planes to the caller. */
void huff_filter_apply(const kernel_table *kernels, const chunk_filter *filter,
                       uint8_t *const *planes, filter_input input, size_t rows);
void huff_filter_undo(const kernel_table *kernels, const chunk_filter *filter, uint8_t *dst,
                      const uint8_t *const *planes, const uint8_t *base, size_t rows);

/* From a plane's bytes to the differences between them, and back. Going back, dst may be src. */
void huff_plane_to_differences(const kernel_table *kernels, uint8_t *dst, const uint8_t *src,
                               size_t size);
void huff_plane_from_differences(const kernel_table *kernels, uint8_t *dst, const uint8_t *src,
                                 size_t size);

#endif
