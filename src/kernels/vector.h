/*
 * A vector of VECTOR_SIZE bytes, with the arithmetic that the compiler can do on any CPU. A level
 * defines that size, includes this, and then defines the two operations declared at the end,
 * unless it has defined WITHOUT_SHUFFLES.
 */
#ifndef HUFF_KERNELS_VECTOR_H
#define HUFF_KERNELS_VECTOR_H

#include "kernels/levels.h"

typedef uint8_t vector __attribute__((vector_size(VECTOR_SIZE)));
typedef uint16_t vector16 __attribute__((vector_size(VECTOR_SIZE)));
typedef uint32_t vector32 __attribute__((vector_size(VECTOR_SIZE)));
typedef uint64_t vector64 __attribute__((vector_size(VECTOR_SIZE)));

static ALWAYS_INLINE vector vector_load(const void *src)
{
    vector value;
    memcpy(&value, src, sizeof value);
    return value;
}

static ALWAYS_INLINE void vector_store(uint8_t *dst, vector value)
{
    memcpy(dst, &value, sizeof value);
}

static ALWAYS_INLINE vector vector_of(uint8_t byte)
{
    return (vector){0} + byte;
}

/* 0, 1, 2... */
static ALWAYS_INLINE vector vector_lanes(void)
{
    static const uint8_t LANES[64] = {
        0,  1,  2,  3,  4,  5,  6,  7,  8,  9,  10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21,
        22, 23, 24, 25, 26, 27, 28, 29, 30, 31, 32, 33, 34, 35, 36, 37, 38, 39, 40, 41, 42, 43,
        44, 45, 46, 47, 48, 49, 50, 51, 52, 53, 54, 55, 56, 57, 58, 59, 60, 61, 62, 63};
    return vector_load(LANES);
}

/* `a op b` on elements of `width` bytes, where b is a vector or, with SHIFT_ELEMENTS, a count. */
#define ON_ELEMENTS(width, a, op, b)                                                               \
    ((width) == 1   ? (a)op(b)                                                                     \
     : (width) == 2 ? (vector)((vector16)(a)op(vector16)(b))                                       \
     : (width) == 4 ? (vector)((vector32)(a)op(vector32)(b))                                       \
                    : (vector)((vector64)(a)op(vector64)(b)))
#define SHIFT_ELEMENTS(width, a, op, count)                                                        \
    ((width) == 1   ? (a)op(uint8_t)(count)                                                        \
     : (width) == 2 ? (vector)((vector16)(a)op(uint16_t)(count))                                   \
     : (width) == 4 ? (vector)((vector32)(a)op(uint32_t)(count))                                   \
                    : (vector)((vector64)(a)op(uint64_t)(count)))

static ALWAYS_INLINE vector vector_add(vector a, vector b, size_t width)
{
    return ON_ELEMENTS(width, a, +, b);
}

static ALWAYS_INLINE vector vector_subtract(vector a, vector b, size_t width)
{
    return ON_ELEMENTS(width, a, -, b);
}

static ALWAYS_INLINE vector vector_shift_left(vector a, size_t count, size_t width)
{
    return SHIFT_ELEMENTS(width, a, <<, count);
}

static ALWAYS_INLINE vector vector_shift_right(vector a, size_t count, size_t width)
{
    return SHIFT_ELEMENTS(width, a, >>, count);
}

static ALWAYS_INLINE vector zigzag(vector value, size_t width)
{
    const vector sign = vector_shift_right(value, 8 * width - 1, width);
    return vector_add(value, value, width) ^ vector_subtract(vector_of(0), sign, width);
}

static ALWAYS_INLINE vector unzigzag(vector value, size_t width)
{
    const vector one = vector_shift_right(vector_of(0xFF), 8 * width - 1, width);
    return vector_shift_right(value, 1, width) ^ vector_subtract(vector_of(0), value & one, width);
}

/* AVX2's operations below work on each half of a vector alone, so there a span is half a vector. */
#if !defined(SPAN_SIZE)
#define SPAN_SIZE VECTOR_SIZE
#endif

#if !defined(WITHOUT_SHUFFLES)
/* Lane i gets table[indices[i]], or 0 if that index is over 127. Other indices are in range. */
static ALWAYS_INLINE vector vector_permute(vector table, vector indices);

/* out[0] and out[1] together get a[0], b[0], a[1], b[1]... */
static ALWAYS_INLINE void vector_interleave(vector out[2], vector a, vector b);

#if SPAN_SIZE < VECTOR_SIZE
/* A level with two spans defines these. In memory, the second is `gap` bytes after the first. */
static ALWAYS_INLINE vector load_spans(const uint8_t *src, size_t gap);
static ALWAYS_INLINE void store_span(uint8_t *dst, vector value, size_t span);
static ALWAYS_INLINE vector same_spans(vector a, vector b, bool are_last); /* a's, then b's. */
static ALWAYS_INLINE vector first_span_moved_up(vector value);
static ALWAYS_INLINE vector last_span_in_both(vector value);
#else
#define load_spans(src, gap) vector_load(src)
#define store_span(dst, value, span) vector_store(dst, value)
#define last_span_in_both(value) (value)
#endif
#endif

#endif
