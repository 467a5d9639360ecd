/* How an array lies in a chunk, judged from which of its bytes are smooth and which are rough. */
#ifndef HUFF_CHOOSE_ELEMENTS_H
#define HUFF_CHOOSE_ELEMENTS_H

#include "choose/estimate.h"
#include "filter/palette.h"

/* A phase is a byte's position in the chunk, modulo 8. */
typedef struct element_guess {
    size_t period;         /* Of the pattern of smooth and rough bytes: 1, 2, 4 or 8. */
    size_t top;            /* The phase of the smoothest byte that ever changes. */
    size_t integer_top[2]; /* Of an integer's top byte, if little-endian and if big. */
    uint32_t rough[MAX_STRIDE +
                   1]; /* How far `top` is from the one this many before it, or UINT32_MAX. */
} element_guess;

/* Makes the guess, unless its period shows that it is made, and returns it. */
const element_guess *huff_elements_of(element_guess *guess, const array_sample *sample);

/* The distance in bytes at which elements of this width resemble each other most. */
size_t huff_smoothest_stride(const element_guess *guess, size_t width);

/* Elements that lie so that their most significant byte has the phase `top`. */
static inline element_layout element_topped(size_t width, bool big_endian, size_t top)
{
    return (element_layout){(uint8_t)width, (uint8_t)((top + !big_endian) % width),
                            big_endian && width > 1};
}

/* Of `width` bytes in turn, the phase of the one that is nearest to the byte `lag` before it. */
size_t huff_smoothest_phase(const array_sample *sample, size_t width, size_t lag);

#endif
