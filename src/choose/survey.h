/* A sample of an array, and what a filter would cost by it. Integers only, so all machines agree.
 */
#ifndef HUFF_CHOOSE_SURVEY_H
#define HUFF_CHOOSE_SURVEY_H

#include <stdalign.h>

#include "filter/filter.h"

enum {
    SURVEY_LEAST_SIZE = TRANSFORM_HISTORY + 64 + MAX_PLANES,
    PIECE_SIZE = 64,
    QUICK_PIECES = 32,
    MAX_PIECES = 120,
    PIECE_LEAST_ROWS = 4,
    SAMPLE_MAX_SIZE = 64 * 1024,
    MAX_ROW_SEARCH = 32 * 1024 /* In elements. */
};

typedef struct survey_scratch {
    alignas(KERNEL_STEP) uint8_t residuals[SAMPLE_MAX_SIZE + KERNEL_MARGIN];
    uint16_t sums[MAX_ROW_SEARCH];
    uint32_t totals[MAX_ROW_SEARCH];
    uint8_t plane[CHUNK_MAX_SIZE / 2 + KERNEL_MARGIN];
} survey_scratch;

typedef struct chunk_survey {
    const kernel_table *kernels;
    survey_scratch *scratch;
    const uint8_t *src;
    const uint8_t *base; /* For GUIDE_BASE. */
    size_t size;
    bool is_thorough;
    size_t pieces;
    /* Multiples of 8, with TRANSFORM_HISTORY bytes before each and over PIECE_SIZE after. */
    uint32_t starts[MAX_PIECES];
} chunk_survey;

/* `size` is at least SURVEY_LEAST_SIZE, in both of these. The sample is in proportion to it. */
bool huff_is_text(const uint8_t *src, size_t size);
chunk_survey huff_survey_of(const kernel_table *kernels, survey_scratch *scratch,
                            const uint8_t *src, size_t size, bool is_thorough);

/* Keeps one piece in `share`. */
void huff_survey_thin(chunk_survey *survey, size_t share);

/* The estimated bits for the whole array. `by_plane`, unless it is NULL, gets those for each plane.
 */
uint32_t huff_survey_cost(const chunk_survey *survey, const chunk_filter *filter,
                          uint32_t *by_plane);

#endif
