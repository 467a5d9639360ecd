/* The filter kernels, for any level that provides vector.h. Tails go to the portable ones. */
#ifndef HUFF_KERNELS_VECTOR_FILTER_H
#define HUFF_KERNELS_VECTOR_FILTER_H

#include "kernels/vector.h"

enum { MAX_PREFIX_STEPS = 6 };
_Static_assert(1 << MAX_PREFIX_STEPS >= VECTOR_SIZE, "a prefix sum must reach across a vector");
_Static_assert(TRANSFORM_HISTORY >= VECTOR_SIZE + 4 * 8, "a vector is loaded from one stride back");

static ALWAYS_INLINE vector in_byte_order(vector value, bool big_endian, size_t width)
{
    return big_endian && width > 1 ? vector_permute(value, vector_lanes() ^ (uint8_t)(width - 1))
                                   : value;
}

static ALWAYS_INLINE vector load_elements(const uint8_t *src, bool big_endian, size_t width)
{
    return in_byte_order(vector_load(src), big_endian, width);
}

static ALWAYS_INLINE void to_residuals_of(uint8_t *dst, const uint8_t *src, size_t size,
                                          element_transform how, size_t width)
{
    const size_t stride = how.distance * width;
    for (size_t i = 0; i < size; i += VECTOR_SIZE) {
        vector value = load_elements(src + i, how.big_endian, width);
        if (how.order > 0) {
            const vector last = load_elements(src + i - stride, how.big_endian, width);
            value = vector_subtract(value, last, width);
            if (how.order == 2) {
                const vector before = load_elements(src + i - 2 * stride, how.big_endian, width);
                value = vector_subtract(value, vector_subtract(last, before, width), width);
            }
        }
        const vector sign = vector_shift_right(value, 8 * width - 1, width);
        if (how.order > 0) {
            value = vector_add(value, value, width) ^ vector_subtract(vector_of(0), sign, width);
        } else if (how.rotate) {
            value = vector_add(value, value, width) | sign;
        }
        vector_store(dst + i, value);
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
            value = vector_shift_right(value, 1, width) |
                    vector_shift_left(value, 8 * width - 1, width);
        }
        vector_store(dst + i, in_byte_order(value, how.big_endian, width));
    }
}

/*
 * Running sums of the elements that are a stride apart: add the vector to itself moved up by one
 * stride, then two, then four..., and last add the final stride of the vector before.
 */
static ALWAYS_INLINE vector running_sums(vector value, vector previous, vector carry_from,
                                         size_t stride, size_t width)
{
#pragma GCC unroll 6
    for (size_t step = 0; step < MAX_PREFIX_STEPS; step++) {
        if (stride << step < VECTOR_SIZE) {
            const vector moved = vector_permute(value, vector_lanes() - (uint8_t)(stride << step));
            value = vector_add(value, moved, width);
        }
    }
    return vector_add(value, vector_permute(previous, carry_from), width);
}

static ALWAYS_INLINE void undo_differences_at(uint8_t *dst, const uint8_t *src, size_t size,
                                              element_transform how, size_t stride, size_t width)
{
    const vector carry_from = vector_lanes() % (uint8_t)stride + (uint8_t)(VECTOR_SIZE - stride);
    const vector one = vector_shift_right(vector_of(0xFF), 8 * width - 1, width);
    vector level = load_elements(dst - VECTOR_SIZE, how.big_endian, width);
    vector slope = vector_subtract(
        level, load_elements(dst - VECTOR_SIZE - stride, how.big_endian, width), width);
    for (size_t i = 0; i < size; i += VECTOR_SIZE) {
        vector value = vector_load(src + i);
        value =
            vector_shift_right(value, 1, width) ^ vector_subtract(vector_of(0), value & one, width);
        if (how.order == 2) {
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
    } else if (how.distance == 1) {
        undo_differences_at(dst, src, size, how, width, width);
    } else if (how.distance == 2) {
        undo_differences_at(dst, src, size, how, 2 * width, width);
    } else if (how.distance == 3) {
        undo_differences_at(dst, src, size, how, 3 * width, width);
    } else {
        undo_differences_at(dst, src, size, how, 4 * width, width);
    }
}

static void from_residuals(uint8_t *dst, const uint8_t *src, size_t size, element_transform how)
{
    const bool stride_fits = how.order == 0 || how.distance * how.width <= VECTOR_SIZE;
    const size_t whole = stride_fits ? size - size % VECTOR_SIZE : 0;
    FOR_WIDTH(how.width, from_residuals_of, dst, src, whole, how);
    if (whole < size) {
        huff_portable_from_residuals(dst + whole, src + whole, size - whole, how);
    }
}

/* Dealing a pack into even and odd cards, once for each bit of `count`, sorts it into planes. */
static ALWAYS_INLINE void split_into(uint8_t *const *planes, const uint8_t *src, size_t size,
                                     size_t count)
{
    uint8_t *dst[MAX_PLANES];
    memcpy(dst, planes, count * sizeof *dst);
    size_t done = 0;
    for (; done + VECTOR_SIZE <= size; done += VECTOR_SIZE) {
        vector rows[4][MAX_PLANES];
        size_t round = 0;
        for (size_t i = 0; i < count; i++) {
            rows[0][i] = vector_load(src + done * count + i * VECTOR_SIZE);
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
    huff_portable_split_planes(dst, count, src + done * count, size - done);
}

static void split_planes(uint8_t *const *planes, size_t count, const uint8_t *src, size_t size)
{
    FOR_WIDTH(count, split_into, planes, src, size);
}

/* And as many perfect shuffles put it back. */
static ALWAYS_INLINE void join_from(uint8_t *dst, const uint8_t *const *planes, size_t size,
                                    size_t count)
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
            vector_store(dst + done * count + i * VECTOR_SIZE, rows[round][i]);
        }
    }
    for (size_t i = 0; i < count; i++) {
        src[i] += done;
    }
    huff_portable_join_planes(dst + done * count, src, count, size - done);
}

static void join_planes(uint8_t *dst, const uint8_t *const *planes, size_t count, size_t size)
{
    FOR_WIDTH(count, join_from, dst, planes, size);
}

#endif
