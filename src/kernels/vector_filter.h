/* The filter kernels, for any level that provides vector.h. Tails go to the portable ones. */
#ifndef HUFF_KERNELS_VECTOR_FILTER_H
#define HUFF_KERNELS_VECTOR_FILTER_H

#include "kernels/vector.h"

/* A level defines this too, the reverse of interleaving: alternate bytes of a and then b. */
static ALWAYS_INLINE void vector_deinterleave(vector *even, vector *odd, vector a, vector b);

#if SPAN_SIZE < VECTOR_SIZE
/* A level with two spans defines these. In memory, the second span is `gap` bytes after the first.
 */
static ALWAYS_INLINE vector load_spans(const uint8_t *src, size_t gap);
static ALWAYS_INLINE void store_spans(uint8_t *dst, size_t gap, vector value);
static ALWAYS_INLINE vector first_span_moved_up(vector value);
static ALWAYS_INLINE vector last_span_in_both(vector value);
#else
#define load_spans(src, gap) vector_load(src)
#define store_spans(dst, gap, value) vector_store(dst, value)
#define last_span_in_both(value) (value)
#endif

enum { MAX_PREFIX_STEPS = 6 };
_Static_assert(1 << MAX_PREFIX_STEPS >= VECTOR_SIZE, "a prefix sum must reach across a vector");
_Static_assert(TRANSFORM_HISTORY >= VECTOR_SIZE + 2 * MAX_STRIDE,
               "a vector is loaded from two strides back");

static ALWAYS_INLINE vector in_byte_order(vector value, bool big_endian, size_t width)
{
    return big_endian && width > 1 ? vector_permute(value, vector_lanes() ^ (uint8_t)(width - 1))
                                   : value;
}

static ALWAYS_INLINE vector load_elements(const uint8_t *src, bool big_endian, size_t width)
{
    return in_byte_order(vector_load(src), big_endian, width);
}

static ALWAYS_INLINE vector rotate_left(vector value, size_t width)
{
    return vector_add(value, value, width) | vector_shift_right(value, 8 * width - 1, width);
}

static ALWAYS_INLINE vector rotate_right(vector value, size_t width)
{
    return vector_shift_right(value, 1, width) | vector_shift_left(value, 8 * width - 1, width);
}

/* The elements at src, with differences taken `order` times. */
static ALWAYS_INLINE vector differences(const uint8_t *src, bool big_endian, size_t stride,
                                        size_t order, size_t width)
{
    vector values[4];
#pragma GCC unroll 4
    for (size_t back = 0; back <= order; back++) {
        values[back] = load_elements(src - back * stride, big_endian, width);
    }
#pragma GCC unroll 3
    for (size_t left = order; left > 0; left--) {
#pragma GCC unroll 3
        for (size_t back = 0; back < left; back++) {
            values[back] = vector_subtract(values[back], values[back + 1], width);
        }
    }
    return values[0];
}

static ALWAYS_INLINE void take_differences(uint8_t *dst, const uint8_t *src, size_t size,
                                           element_transform how, size_t order, size_t width)
{
    const size_t stride = how.distance * width;
#pragma GCC unroll 2
    for (size_t i = 0; i < size; i += VECTOR_SIZE) {
        vector value = differences(src + i, how.big_endian, stride, order, width);
        if (order > 0) {
            value = zigzag(value, width);
        } else if (how.rotate) {
            value = rotate_left(value, width);
        }
        vector_store(dst + i, value);
    }
}

static ALWAYS_INLINE void to_residuals_of(uint8_t *dst, const uint8_t *src, size_t size,
                                          element_transform how, size_t width)
{
    if (how.order == 0) {
        take_differences(dst, src, size, how, 0, width);
    } else if (how.order == 1) {
        take_differences(dst, src, size, how, 1, width);
    } else if (how.order == 2) {
        take_differences(dst, src, size, how, 2, width);
    } else {
        take_differences(dst, src, size, how, 3, width);
    }
}

static void to_residuals(uint8_t *dst, const uint8_t *src, size_t size, element_transform how)
{
    const size_t whole = size - size % VECTOR_SIZE;
    FOR_WIDTH(how.width, to_residuals_of, dst, src, whole, how);
    if (whole < size) {
        huff_portable_to_residuals(dst + whole, src + whole, size - whole, how);
    }
}

static ALWAYS_INLINE void undo_rotation(uint8_t *dst, const uint8_t *src, size_t size,
                                        element_transform how, size_t width)
{
    for (size_t i = 0; i < size; i += VECTOR_SIZE) {
        vector value = vector_load(src + i);
        if (how.rotate) {
            value = rotate_right(value, width);
        }
        vector_store(dst + i, in_byte_order(value, how.big_endian, width));
    }
}

/*
 * Running sums of the elements that are a stride apart: add the vector to itself moved up by one
 * stride, then two, then four..., and last add the final stride of the vector before.
 */
static ALWAYS_INLINE vector running_sums(vector value, vector previous, const vector carry_from[2],
                                         size_t stride, size_t width)
{
#pragma GCC unroll 6
    for (size_t step = 0; step < MAX_PREFIX_STEPS; step++) {
        if (stride << step < SPAN_SIZE) {
            const vector moved =
                vector_permute(value, vector_lanes() % SPAN_SIZE - (uint8_t)(stride << step));
            value = vector_add(value, moved, width);
        }
    }
#if SPAN_SIZE < VECTOR_SIZE
    value = vector_add(value, vector_permute(first_span_moved_up(value), carry_from[1]), width);
#endif
    return vector_add(value, vector_permute(last_span_in_both(previous), carry_from[0]), width);
}

/* For a lane that is `places` on from the end of a span: the last lane of its channel there. */
static ALWAYS_INLINE vector last_of_channel(vector places, size_t stride)
{
    for (size_t step = MAX_PREFIX_STEPS; step-- > 0;) {
        if (stride << step < VECTOR_SIZE) {
            const uint8_t multiple = (uint8_t)(stride << step);
            places -= (vector)(places >= multiple) & multiple;
        }
    }
    return places + (uint8_t)(SPAN_SIZE - stride);
}

static ALWAYS_INLINE void undo_differences_at(uint8_t *dst, const uint8_t *src, size_t size,
                                              element_transform how, size_t stride, size_t order,
                                              size_t width)
{
    const vector carry_from[2] = {last_of_channel(vector_lanes(), stride),
                                  last_of_channel(vector_lanes() % SPAN_SIZE, stride)};
    vector level = differences(dst - VECTOR_SIZE, how.big_endian, stride, 0, width);
    vector slope = differences(dst - VECTOR_SIZE, how.big_endian, stride, 1, width);
    vector bend = differences(dst - VECTOR_SIZE, how.big_endian, stride, 2, width);
    for (size_t i = 0; i < size; i += VECTOR_SIZE) {
        vector value = unzigzag(vector_load(src + i), width);
        if (order == 3) {
            value = bend = running_sums(value, bend, carry_from, stride, width);
        }
        if (order >= 2) {
            value = slope = running_sums(value, slope, carry_from, stride, width);
        }
        level = running_sums(value, level, carry_from, stride, width);
        vector_store(dst + i, in_byte_order(level, how.big_endian, width));
    }
}

static ALWAYS_INLINE void from_residuals_of(uint8_t *dst, const uint8_t *src, size_t size,
                                            element_transform how, size_t width)
{
    if (how.order == 0) {
        undo_rotation(dst, src, size, how, width);
    } else if (how.distance == 1 && how.order == 1) {
        undo_differences_at(dst, src, size, how, width, 1, width);
    } else if (how.distance == 1) {
        undo_differences_at(dst, src, size, how, width, how.order, width);
    } else if (how.distance == 2) {
        undo_differences_at(dst, src, size, how, 2 * width, how.order, width);
    } else {
        undo_differences_at(dst, src, size, how, how.distance * width, how.order, width);
    }
}

static void from_residuals(uint8_t *dst, const uint8_t *src, size_t size, element_transform how)
{
    const bool stride_fits = how.order == 0 || how.distance * how.width <= SPAN_SIZE;
    const size_t whole = stride_fits ? size - size % VECTOR_SIZE : 0;
    FOR_WIDTH(how.width, from_residuals_of, dst, src, whole, how);
    if (whole < size) {
        huff_portable_from_residuals(dst + whole, src + whole, size - whole, how);
    }
}

/* Dealing a pack into even and odd cards, once for each bit of `count`, sorts it into planes. */
static ALWAYS_INLINE void split_into(uint8_t *const *planes, const uint8_t *src, size_t size,
                                     bool rotate, bool big_endian, size_t count)
{
    uint8_t *dst[MAX_PLANES];
    memcpy(dst, planes, count * sizeof *dst);
    size_t done = 0;
    for (; done + VECTOR_SIZE <= size; done += VECTOR_SIZE) {
        vector rows[4][MAX_PLANES];
        size_t round = 0;

#pragma GCC unroll 8
        for (size_t i = 0; i < count; i++) {
            rows[0][i] = load_spans(src + done * count + i * SPAN_SIZE, count * SPAN_SIZE);
            if (rotate) {
                rows[0][i] = rotate_left(in_byte_order(rows[0][i], big_endian, count), count);
            }
        }
#pragma GCC unroll 3
        for (; (size_t)1 << round < count; round++) {
#pragma GCC unroll 4
            for (size_t i = 0; i < count / 2; i++) {
                vector_deinterleave(&rows[round + 1][i], &rows[round + 1][count / 2 + i],
                                    rows[round][2 * i], rows[round][2 * i + 1]);
            }
        }
#pragma GCC unroll 8
        for (size_t i = 0; i < count; i++) {
            vector_store(dst[i] + done, rows[round][i]);
        }
    }
    for (size_t i = 0; i < count; i++) {
        dst[i] += done;
    }
    if (done < size) {
        huff_portable_split_planes(dst, count, src + done * count, size - done);
    }
}

static void split_planes(uint8_t *const *planes, size_t count, const uint8_t *src, size_t size)
{
    FOR_WIDTH(count, split_into, planes, src, size, false, false);
}

static void split_floats(uint8_t *const *planes, size_t count, const uint8_t *src, size_t size,
                         bool big_endian)
{
    FOR_WIDTH(count, split_into, planes, src, size, true, big_endian);
}

/* And as many perfect shuffles put it back. */
static ALWAYS_INLINE void join_from(uint8_t *dst, const uint8_t *const *planes, size_t size,
                                    bool rotate, bool big_endian, size_t count)
{
    const uint8_t *src[MAX_PLANES];
    memcpy(src, planes, count * sizeof *src);
    size_t done = 0;
    for (; done + VECTOR_SIZE <= size; done += VECTOR_SIZE) {
        vector rows[4][MAX_PLANES];
        size_t round = 0;
        for (size_t i = 0; i < count; i++) {
            rows[0][i] = vector_load(src[i] + done);
        }
#pragma GCC unroll 3
        for (; (size_t)1 << round < count; round++) {
#pragma GCC unroll 4
            for (size_t i = 0; i < count / 2; i++) {
                vector_interleave(&rows[round + 1][2 * i], rows[round][i],
                                  rows[round][count / 2 + i]);
            }
        }
#pragma GCC unroll 8
        for (size_t i = 0; i < count; i++) {
            const vector value = rows[round][i];
            store_spans(dst + done * count + i * SPAN_SIZE, count * SPAN_SIZE,
                        rotate ? in_byte_order(rotate_right(value, count), big_endian, count)
                               : value);
        }
    }
    for (size_t i = 0; i < count; i++) {
        src[i] += done;
    }
    if (done < size) {
        huff_portable_join_planes(dst + done * count, src, count, size - done);
    }
}

static void join_planes(uint8_t *dst, const uint8_t *const *planes, size_t count, size_t size)
{
    FOR_WIDTH(count, join_from, dst, planes, size, false, false);
}

static void join_floats(uint8_t *dst, const uint8_t *const *planes, size_t count, size_t size,
                        bool big_endian)
{
    FOR_WIDTH(count, join_from, dst, planes, size, true, big_endian);
}

#endif
