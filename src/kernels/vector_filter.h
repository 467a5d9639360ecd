/* The filter kernels, for any level that provides vector.h. Tails go to the portable ones. */
#ifndef HUFF_KERNELS_VECTOR_FILTER_H
#define HUFF_KERNELS_VECTOR_FILTER_H

#include "kernels/vector.h"

/* A level defines this too, the reverse of interleaving: alternate bytes of a and then b. */
static ALWAYS_INLINE void vector_deinterleave(vector *even, vector *odd, vector a, vector b);

enum { MAX_PREFIX_ROUNDS = 6 };
_Static_assert(1 << MAX_PREFIX_ROUNDS >= VECTOR_SIZE, "a prefix sum must reach across a vector");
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

static ALWAYS_INLINE vector rotate_left(vector value, size_t bits, size_t width)
{
    return vector_shift_left(value, bits, width) |
           vector_shift_right(value, 8 * width - bits, width);
}

static ALWAYS_INLINE vector rotate_right(vector value, size_t bits, size_t width)
{
    return rotate_left(value, 8 * width - bits, width);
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
            value = rotate_left(value, how.rotate, width);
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
            value = rotate_right(value, how.rotate, width);
        }
        vector_store(dst + i, in_byte_order(value, how.big_endian, width));
    }
}

/* Each lane of the next vector gets its channel's last element in this one. */
static ALWAYS_INLINE vector carried(vector value, vector places)
{
    return vector_permute(last_span_in_both(value), places);
}

/*
 * Running sums of the elements that are a stride apart: add the vector to itself moved up by one
 * stride, then two, then four..., and last add `carry`, the sums from the vectors before.
 */
static ALWAYS_INLINE vector running_sums(vector value, vector *carry, const vector carry_from[2],
                                         size_t stride, size_t width)
{
#pragma GCC unroll 6
    for (size_t round = 0; round < MAX_PREFIX_ROUNDS; round++) {
        if (stride << round < SPAN_SIZE) {
            const vector moved =
                vector_permute(value, vector_lanes() % SPAN_SIZE - (uint8_t)(stride << round));
            value = vector_add(value, moved, width);
        }
    }
#if SPAN_SIZE < VECTOR_SIZE
    value = vector_add(value, vector_permute(first_span_moved_up(value), carry_from[1]), width);
#endif
    const vector sums = vector_add(value, *carry, width);
    /* If each lane keeps its channel, the next vector need wait only for an addition. */
    const bool keeps_lanes = __builtin_constant_p(stride) && VECTOR_SIZE % stride == 0;
    *carry = keeps_lanes ? vector_add(*carry, carried(value, carry_from[0]), width)
                         : carried(sums, carry_from[0]);
    return sums;
}

/* For a lane that is `places` on from the end of a span: the last lane of its channel there. */
static ALWAYS_INLINE vector last_of_channel(vector places, size_t stride)
{
    for (size_t round = MAX_PREFIX_ROUNDS; round-- > 0;) {
        if (stride << round < VECTOR_SIZE) {
            const uint8_t multiple = (uint8_t)(stride << round);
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
    vector carries[3];
#pragma GCC unroll 3
    for (size_t taken = 0; taken < 3; taken++) {
        carries[taken] = carried(
            differences(dst - VECTOR_SIZE, how.big_endian, stride, taken, width), carry_from[0]);
    }
    for (size_t i = 0; i < size; i += VECTOR_SIZE) {
        vector value = unzigzag(vector_load(src + i), width);
        if (order == 3) {
            value = running_sums(value, &carries[2], carry_from, stride, width);
        }
        if (order >= 2) {
            value = running_sums(value, &carries[1], carry_from, stride, width);
        }
        value = running_sums(value, &carries[0], carry_from, stride, width);
        vector_store(dst + i, in_byte_order(value, how.big_endian, width));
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
    } else if (how.distance == 3 && width == 1) {
        undo_differences_at(dst, src, size, how, 3, how.order, width);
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

/* What is done to each element on its way to the planes, and undone on the way back. */
typedef enum element_change { AS_IT_IS, ROTATED, LESS_THE_BASE } element_change;

/* Dealing a pack into even and odd cards, once for each bit of `count`, sorts it into planes. */
static ALWAYS_INLINE void split_into(uint8_t *const *planes, const uint8_t *src,
                                     const uint8_t *base, size_t size, element_change change,
                                     bool big_endian, size_t count)
{
    uint8_t *dst[MAX_PLANES];
    memcpy(dst, planes, count * sizeof *dst);
    size_t done = 0;
    for (; done + VECTOR_SIZE <= size; done += VECTOR_SIZE) {
        vector rows[4][MAX_PLANES];
        size_t round = 0;

#pragma GCC unroll 8
        for (size_t i = 0; i < count; i++) {
            const size_t at = done * count + i * SPAN_SIZE;
            rows[0][i] = load_spans(src + at, count * SPAN_SIZE);
            if (change == ROTATED) {
                rows[0][i] = rotate_left(in_byte_order(rows[0][i], big_endian, count), 1, count);
            } else if (change == LESS_THE_BASE) {
                const vector old = load_spans(base + at, count * SPAN_SIZE);
                rows[0][i] = zigzag(vector_subtract(rows[0][i], old, count), count);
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
            /* The low planes of floats are made in the output, where they are stored. */
            fetch_ahead(dst[i] + done, change == ROTATED && i + 1 < count ? 1 : 0);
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
    FOR_WIDTH(count, split_into, planes, src, NULL, size, AS_IT_IS, false);
}

static void split_floats(uint8_t *const *planes, size_t count, const uint8_t *src, size_t size,
                         bool big_endian)
{
    FOR_WIDTH(count, split_into, planes, src, NULL, size, ROTATED, big_endian);
}

static void split_changes(uint8_t *const *planes, size_t count, const uint8_t *src,
                          const uint8_t *base, size_t size)
{
    FOR_WIDTH(count, split_into, planes, src, base, size, LESS_THE_BASE, false);
}

/* The vectors' first spans, and then any second ones. */
static ALWAYS_INLINE vector in_span_order(const vector *values, size_t i, size_t count)
{
#if SPAN_SIZE < VECTOR_SIZE
    const vector *const pair = values + 2 * i % count;
    return count == 1 ? *values : same_spans(pair[0], pair[1], 2 * i >= count);
#else
    return values[i % count];
#endif
}

/* And as many perfect shuffles put it back. */
static ALWAYS_INLINE void join_from(uint8_t *dst, const uint8_t *const *planes, const uint8_t *base,
                                    size_t size, element_change change, bool big_endian,
                                    size_t count)
{
    const uint8_t *src[MAX_PLANES];
    memcpy(src, planes, count * sizeof *src);
    size_t done = 0;
    for (; done + VECTOR_SIZE <= size; done += VECTOR_SIZE) {
        vector rows[4][MAX_PLANES];
        size_t round = 0;
        for (size_t i = 0; i < count; i++) {
            /* Low planes are often stored, and then lie in the input. */
            if (change != AS_IT_IS && i + 1 < count) {
                __builtin_prefetch(src[i] + done + FETCH_AHEAD / count);
            }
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
        fetch_ahead(dst + done * count, change == AS_IT_IS ? 0 : count * VECTOR_SIZE);
        if (change == LESS_THE_BASE) {
            fetch_ahead(base + done * count, count * VECTOR_SIZE);
        }
#pragma GCC unroll 8
        for (size_t i = 0; i < count; i++) {
            const size_t at = done * count + i * VECTOR_SIZE;
            vector value = in_span_order(rows[round], i, count);
            if (change == ROTATED) {
                value = in_byte_order(rotate_right(value, 1, count), big_endian, count);
            } else if (change == LESS_THE_BASE) {
                value = vector_add(unzigzag(value, count), vector_load(base + at), count);
            }
            vector_store(dst + at, value);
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
    FOR_WIDTH(count, join_from, dst, planes, NULL, size, AS_IT_IS, false);
}

static void join_floats(uint8_t *dst, const uint8_t *const *planes, size_t count, size_t size,
                        bool big_endian)
{
    FOR_WIDTH(count, join_from, dst, planes, NULL, size, ROTATED, big_endian);
}

static void join_changes(uint8_t *dst, const uint8_t *const *planes, size_t count,
                         const uint8_t *base, size_t size)
{
    FOR_WIDTH(count, join_from, dst, planes, base, size, LESS_THE_BASE, false);
}

#endif
