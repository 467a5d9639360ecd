/* What a small sample says about a chunk: whether it is text, its grain, and a filter's worth. */
#ifndef HUFF_CHOOSE_SURVEY_H
#define HUFF_CHOOSE_SURVEY_H

#include <stdalign.h>

#include "code/entropy.h"
#include "filter/filter.h"

enum {
    SURVEY_MAX_PIECES = 16,
    /* A piece is the context that a filter needs, the bytes judged, and room for any offset. */
    PIECE_CONTEXT = 2 * MAX_DISTANCE * MAX_PLANES,
    PIECE_JUDGED = 128,
    PIECE_SIZE = PIECE_CONTEXT + PIECE_JUDGED + MAX_PLANES,
    MAX_LAG = MAX_DISTANCE * MAX_PLANES
};

typedef struct chunk_survey {
    const kernel_table *kernels;
    const entropy_table *entropy;
    size_t pieces;
    /* Every byte keeps its phase: its position in the chunk, modulo 8. */
    alignas(KERNEL_STEP)
        uint8_t bytes[TRANSFORM_HISTORY + SURVEY_MAX_PIECES * PIECE_SIZE + 2 * KERNEL_STEP];
} chunk_survey;

/* How an array lies in a chunk. */
typedef struct chunk_grain {
    size_t period;               /* Of the pattern of smooth and rough bytes: 1, 2, 4 or 8. */
    size_t top;                  /* The phase of the smoothest byte that ever changes. */
    size_t integer_top[2];       /* Of an integer's top byte, if little-endian and if big. */
    uint32_t rough[MAX_LAG + 1]; /* How far `top` is from the one this many before it. */
} chunk_grain;

/* `size` is at least PIECE_SIZE, in both of these. */
bool huff_is_text(const uint8_t *src, size_t size);
void huff_survey_take(chunk_survey *survey, const uint8_t *src, size_t size);

void huff_survey_grain(chunk_grain *grain, const chunk_survey *survey);

/* The estimated cost of eight bytes under the filter. */
uint32_t huff_survey_cost(const chunk_survey *survey, chunk_filter filter);

#endif
