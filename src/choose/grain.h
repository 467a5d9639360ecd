/* How an array lies in a chunk, judged from which of its bytes are smooth and which are rough. */
#ifndef HUFF_CHOOSE_GRAIN_H
#define HUFF_CHOOSE_GRAIN_H

#include "choose/survey.h"

/* A phase is a byte's position in the chunk, modulo 8. */
typedef struct chunk_grain {
    size_t period;         /* Of the pattern of smooth and rough bytes: 1, 2, 4 or 8. */
    size_t top;            /* The phase of the smoothest byte that ever changes. */
    size_t integer_top[2]; /* Of an integer's top byte, if little-endian and if big. */
    uint32_t rough[MAX_STRIDE +
                   1]; /* How far `top` is from the one this many before it, or UINT32_MAX. */
} chunk_grain;

void huff_grain_find(chunk_grain *grain, const chunk_survey *survey);

/* Of `width` bytes in turn, the phase of the one that is nearest to the byte `lag` before it. */
size_t huff_smoothest_phase(const chunk_survey *survey, size_t width, size_t lag);

#endif
