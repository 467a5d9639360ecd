/* A sample of an array, and what a filter would cost by it. Integers only, so machines agree. */
#ifndef HUFF_CHOOSE_ESTIMATE_H
#define HUFF_CHOOSE_ESTIMATE_H

#include "filter/repeats.h"

enum {
    PIECE_SIZE = 64,
    LEAST_PIECES = 5,
    MAX_PIECES = 120,
    SAMPLE_LEAST_SIZE = TRANSFORM_HISTORY + PIECE_SIZE + MAX_PLANES, /* Of an array. */
    RESIDUALS_SIZE = 64 * 1024,
    MAX_ROW = 32 * 1024 /* In elements. */
};

/* One thread's working memory for looking at arrays. */
typedef struct estimator {
    const kernel_table *kernels;
    uint32_t count; /* Of estimates, for this chunk. */
    alignas(KERNEL_BATCH) uint8_t residuals[RESIDUALS_SIZE + KERNEL_MARGIN];
    uint16_t sums[MAX_ROW];
    uint32_t totals[MAX_ROW];
    uint8_t plane[CHUNK_MAX_SIZE / 2 + KERNEL_MARGIN];
} estimator;

typedef struct array_sample {
    estimator *estimates;
    const uint8_t *src;
    const uint8_t *base; /* For PREDICTOR_BASE. */
    size_t size;
    size_t pieces;
    /* Multiples of 8, with TRANSFORM_HISTORY bytes before each and over PIECE_SIZE after. */
    uint32_t starts[MAX_PIECES];
} array_sample;

/* Spreads up to `pieces` over an array. Returns false if it is too short for one. */
bool huff_sample(array_sample *sample, estimator *estimates, const uint8_t *src, size_t size,
                 size_t pieces);

/* The bits for the whole array. `by_plane`, unless it is NULL, gets those for each plane. */
uint32_t huff_estimate(const array_sample *sample, const chunk_filter *filter, uint32_t *by_plane);

/* The same for a list of repeats, without its literals. */
uint32_t huff_estimate_repeats(const array_sample *sample, const repeat_list *list);

#endif
