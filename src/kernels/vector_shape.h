/* The kernels for records and guides, for a level with 16-byte vectors. Tails are portable. */
#ifndef HUFF_KERNELS_VECTOR_SHAPE_H
#define HUFF_KERNELS_VECTOR_SHAPE_H

#include "kernels/vector.h"

_Static_assert(VECTOR_SIZE == 16, "a square of bytes is 16 by 16");

/* How many records come before the last VECTOR_SIZE bytes, in whole vectors of each plane. */
static inline size_t records_in_vectors(size_t size, size_t count)
{
    const size_t spare = count < VECTOR_SIZE ? (VECTOR_SIZE + count - 1) / count : 0;
    return (size - min_size(size, spare)) / VECTOR_SIZE * VECTOR_SIZE;
}

/* Each perfect shuffle of `count` vectors moves one bit of a byte's place from vector to lane. */
static ALWAYS_INLINE void shuffle_rounds(vector rows[VECTOR_SIZE], size_t count, size_t rounds)
{
#pragma GCC unroll 4
    for (size_t round = 0; round < rounds; round++) {
        vector next[VECTOR_SIZE];
#pragma GCC unroll 8
        for (size_t i = 0; i < count / 2; i++) {
            vector_interleave(&next[2 * i], rows[i], rows[count / 2 + i]);
        }
#pragma GCC unroll 16
        for (size_t i = 0; i < count; i++) {
            rows[i] = next[i];
        }
    }
}

/* Takes `columns` bytes from each of 16 records. They are first spread out to `slot` bytes each. */
static ALWAYS_INLINE void split_square(uint8_t *const *planes, size_t row, const uint8_t *src,
                                       size_t count, size_t columns, size_t slot)
{
    const vector spread =
        vector_lanes() / (uint8_t)slot * (uint8_t)count + vector_lanes() % (uint8_t)slot;
    vector rows[VECTOR_SIZE];
#pragma GCC unroll 16
    for (size_t i = 0; i < slot; i++) {
        rows[i] = vector_load(src + i * (VECTOR_SIZE / slot) * count);
        rows[i] = slot < VECTOR_SIZE ? vector_permute(rows[i], spread) : rows[i];
    }
    shuffle_rounds(rows, slot, 4);
#pragma GCC unroll 16
    for (size_t i = 0; i < slot; i++) {
        if (i < columns) {
            vector_store(planes[i] + row, rows[i]);
        }
    }
}

static ALWAYS_INLINE void split_records(uint8_t *const *planes, size_t count, const uint8_t *src,
                                        size_t size)
{
    const size_t whole = records_in_vectors(size, count);
    const size_t columns = min_size(count, VECTOR_SIZE);
    for (size_t row = 0; row < whole; row += VECTOR_SIZE) {
        if (count <= 4) {
            split_square(planes, row, src + row * count, count, count, 4);
        } else if (count <= 8) {
            split_square(planes, row, src + row * count, count, count, 8);
        }
        /* The last square of a long record overlaps the one before. */
        for (size_t next = 0; count > 8 && next < count; next += VECTOR_SIZE) {
            const size_t first = min_size(next, count - columns);
            split_square(planes + first, row, src + row * count + first, count, columns,
                         VECTOR_SIZE);
        }
    }
    for (size_t plane = 0; plane < count && whole < size; plane++) {
        for (size_t row = whole; row < size; row++) {
            planes[plane][row] = src[row * count + plane];
        }
    }
}

/* What a store puts after its own records is overwritten by the next. */
static ALWAYS_INLINE void join_square(uint8_t *dst, const uint8_t *const *planes, size_t row,
                                      size_t count, size_t columns, vector gather, size_t slot)
{
    vector rows[VECTOR_SIZE];
#pragma GCC unroll 16
    for (size_t i = 0; i < slot; i++) {
        rows[i] = vector_load(planes[i < columns ? i : 0] + row);
    }
    shuffle_rounds(rows, slot, floor_log2(slot));
#pragma GCC unroll 16
    for (size_t i = 0; i < slot; i++) {
        vector_store(dst + i * (VECTOR_SIZE / slot) * count,
                     slot < VECTOR_SIZE ? vector_permute(rows[i], gather) : rows[i]);
    }
}

static ALWAYS_INLINE void join_records(uint8_t *dst, const uint8_t *const *planes, size_t count,
                                       size_t size)
{
    const size_t whole = records_in_vectors(size, count);
    const size_t columns = min_size(count, VECTOR_SIZE);
    const size_t slot = count <= 4 ? 4 : 8;
    vector gather = vector_lanes();
    for (size_t record = 1; count < slot && record < VECTOR_SIZE / slot; record++) {
        gather += (vector)(vector_lanes() >= (uint8_t)(record * count)) & (uint8_t)(slot - count);
    }
    gather &= VECTOR_SIZE - 1;
    for (size_t row = 0; row < whole; row += VECTOR_SIZE) {
        if (count <= 4) {
            join_square(dst + row * count, planes, row, count, count, gather, 4);
        } else if (count <= 8) {
            join_square(dst + row * count, planes, row, count, count, gather, 8);
        }
        for (size_t next = 0; count > 8 && next < count; next += VECTOR_SIZE) {
            const size_t first = min_size(next, count - columns);
            join_square(dst + row * count + first, planes + first, row, count, columns, gather,
                        VECTOR_SIZE);
        }
    }
    for (size_t plane = 0; plane < count && whole < size; plane++) {
        for (size_t row = whole; row < size; row++) {
            dst[row * count + plane] = planes[plane][row];
        }
    }
}

/* The shuffle from elements to lanes. Three bytes go to those of a lane from `first` on. */
static ALWAYS_INLINE vector lanes_from(bool big_endian, size_t first, size_t width)
{
    if (width != 3) {
        return vector_lanes() ^ (uint8_t)(big_endian ? width - 1 : 0);
    }
    const vector byte = vector_lanes() % 4 - (uint8_t)first;
    return (vector_lanes() / 4 * 3 + (big_endian ? 2 - byte : byte)) | (vector)(byte > 2);
}

static ALWAYS_INLINE vector load_lanes(const uint8_t *src, vector shuffle, size_t width)
{
    return width == 1 ? vector_load(src) : vector_permute(vector_load(src), shuffle);
}

static ALWAYS_INLINE vector guided(const uint8_t *guide, size_t span, vector shuffle, size_t kind,
                                   size_t width)
{
    const size_t lane = lane_width(width);
    if (kind == GUIDE_NONE) {
        return vector_of(0);
    }
    const vector middle = load_lanes(guide, shuffle, width);
    if (kind == GUIDE_LEVEL) {
        return middle;
    }
    const vector fall = vector_subtract(load_lanes(guide - span, shuffle, width), middle, lane);
    if (kind == GUIDE_SLOPE) {
        return vector_subtract(middle, fall, lane);
    }
    /* A quarter of a signed number: half the range is added to it first, and taken off after. */
    const vector one = vector_shift_right(vector_of(0xFF), 8 * lane - 1, lane);
    const vector half = vector_shift_left(one, 8 * lane - 1, lane);
    const vector rise = vector_subtract(load_lanes(guide + span, shuffle, width), middle, lane);
    const vector bend = vector_add(vector_add(fall, rise, lane), half | (one + one), lane);
    return vector_add(vector_subtract(middle, vector_shift_right(half, 2, lane), lane),
                      vector_shift_right(bend, 2, lane), lane);
}

/* How many elements fill whole vectors. A vector of three-byte ones touches four bytes more. */
static inline size_t elements_in_vectors(size_t count, size_t width)
{
    const size_t step = VECTOR_SIZE / lane_width(width);
    return (count - min_size(count, width == 3 ? 2 : 0)) & ~(step - 1);
}

static ALWAYS_INLINE void subtract_guide_of(uint8_t *lanes, const uint8_t *src,
                                            const uint8_t *guide, size_t count, guide_rule rule,
                                            size_t kind, size_t width)
{
    const size_t lane = lane_width(width);
    const vector shuffle = lanes_from(rule.big_endian, 1, width);
#pragma GCC unroll 2
    for (size_t i = 0; i < count; i += VECTOR_SIZE / lane) {
        const vector value =
            vector_subtract(load_lanes(src + i * width, shuffle, width),
                            guided(guide + i * width, rule.span, shuffle, kind, width), lane);
        vector_store(lanes + i * lane, rule.zigzag ? zigzag(value, lane) : value);
    }
}

static ALWAYS_INLINE void subtract_guide(uint8_t *lanes, const uint8_t *src, const uint8_t *guide,
                                         size_t count, guide_rule rule)
{
    const size_t whole = elements_in_vectors(count, rule.width);
    FOR_GUIDE(rule, subtract_guide_of, lanes, src, guide, whole, rule);
    if (whole < count) {
        huff_portable_subtract_guide(lanes + whole * lane_width(rule.width),
                                     src + whole * rule.width, guide + whole * rule.width,
                                     count - whole, rule);
    }
}

static ALWAYS_INLINE void add_guide_of(uint8_t *dst, const uint8_t *lanes, const uint8_t *guide,
                                       size_t count, guide_rule rule, size_t kind, size_t width)
{
    const size_t lane = lane_width(width);
    const vector shuffle = lanes_from(rule.big_endian, 0, width);
    const vector byte = vector_lanes() % 3;
    const vector back =
        width != 3 ? shuffle : (vector_lanes() / 3 * 4 + (rule.big_endian ? 2 - byte : byte)) & 15;
#pragma GCC unroll 2
    for (size_t i = 0; i < count; i += VECTOR_SIZE / lane) {
        vector value = vector_load(lanes + i * lane);
        value = vector_add(rule.zigzag ? unzigzag(value, lane) : value,
                           guided(guide + i * width, rule.span, shuffle, kind, width), lane);
        vector_store(dst + i * width, width == 1 ? value : vector_permute(value, back));
    }
}

static ALWAYS_INLINE void add_guide(uint8_t *dst, const uint8_t *lanes, const uint8_t *guide,
                                    size_t count, guide_rule rule)
{
    /* A guide that lies less than a vector back has not been made yet. */
    const uintptr_t back =
        (uintptr_t)dst - (uintptr_t)guide - (rule.kind == GUIDE_SMOOTH ? rule.span : 0);
    const size_t whole =
        rule.kind != GUIDE_NONE && back < VECTOR_SIZE ? 0 : elements_in_vectors(count, rule.width);
    FOR_GUIDE(rule, add_guide_of, dst, lanes, guide, whole, rule);
    if (whole < count) {
        huff_portable_add_guide(dst + whole * rule.width, lanes + whole * lane_width(rule.width),
                                guide + whole * rule.width, count - whole, rule);
    }
}

#endif
