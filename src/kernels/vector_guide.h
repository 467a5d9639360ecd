/* The kernels for guides, for a level whose shuffle spans its vector. */
#ifndef HUFF_KERNELS_VECTOR_GUIDE_H
#define HUFF_KERNELS_VECTOR_GUIDE_H

#include "kernels/vector.h"

/* What does not fill a vector goes to the level below. */
#if VECTOR_SIZE > 16
#define narrower_subtract_guide huff_avx2_subtract_guide
#define narrower_add_guide huff_avx2_add_guide
#else
#define narrower_subtract_guide huff_portable_subtract_guide
#define narrower_add_guide huff_portable_add_guide
#endif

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

/* How many elements fill whole vectors. A vector of three-byte ones touches a third more. */
static inline size_t elements_in_vectors(size_t count, size_t width)
{
    const size_t step = VECTOR_SIZE / lane_width(width);
    return (count - min_size(count, width == 3 ? (VECTOR_SIZE / 4 + 2) / 3 : 0)) & ~(step - 1);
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
        narrower_subtract_guide(lanes + whole * lane_width(rule.width), src + whole * rule.width,
                                guide + whole * rule.width, count - whole, rule);
    }
}

static ALWAYS_INLINE void add_guide_of(uint8_t *dst, const uint8_t *lanes, const uint8_t *guide,
                                       size_t count, guide_rule rule, size_t kind, size_t width)
{
    const size_t lane = lane_width(width);
    const vector shuffle = lanes_from(rule.big_endian, 0, width);
    const vector byte = vector_lanes() % 3;
    const vector back =
        width != 3
            ? shuffle
            : (vector_lanes() / 3 * 4 + (rule.big_endian ? 2 - byte : byte)) & (VECTOR_SIZE - 1);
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
        narrower_add_guide(dst + whole * rule.width, lanes + whole * lane_width(rule.width),
                           guide + whole * rule.width, count - whole, rule);
    }
}

#endif
