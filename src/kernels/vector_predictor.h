/* The kernels for predictors. What does not fill a vector goes to a level's NARROWER(kernel). */
#ifndef HUFF_KERNELS_VECTOR_PREDICTOR_H
#define HUFF_KERNELS_VECTOR_PREDICTOR_H

#include "kernels/vector.h"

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

static ALWAYS_INLINE vector predicted(const uint8_t *predictor, size_t span, vector shuffle,
                                      size_t kind, size_t width)
{
    const size_t lane = lane_width(width);
    if (kind == PREDICTOR_NONE) {
        return vector_of(0);
    }
    const vector middle = load_lanes(predictor, shuffle, width);
    if (kind == PREDICTOR_LEVEL) {
        return middle;
    }
    const vector fall = vector_subtract(load_lanes(predictor - span, shuffle, width), middle, lane);
    if (kind == PREDICTOR_SLOPE) {
        return vector_subtract(middle, fall, lane);
    }
    /* A quarter of a signed number: half the range is added to it first, and taken off after. */
    const vector one = vector_shift_right(vector_of(0xFF), 8 * lane - 1, lane);
    const vector half = vector_shift_left(one, 8 * lane - 1, lane);
    const vector rise = vector_subtract(load_lanes(predictor + span, shuffle, width), middle, lane);
    const vector bend = vector_add(vector_add(fall, rise, lane), half | (one + one), lane);
    return vector_add(vector_subtract(middle, vector_shift_right(half, 2, lane), lane),
                      vector_shift_right(bend, 2, lane), lane);
}

/* How many elements fill whole vectors. A vector of three-byte ones touches a third more. */
static inline size_t elements_in_vectors(size_t count, size_t width)
{
    if (width == 3 && SPAN_SIZE < VECTOR_SIZE) {
        return 0; /* They would have to cross from span to span. */
    }
    const size_t batch = VECTOR_SIZE / lane_width(width);
    return (count - min_size(count, width == 3 ? (VECTOR_SIZE / 4 + 2) / 3 : 0)) & ~(batch - 1);
}

static ALWAYS_INLINE void subtract_predictor_of(uint8_t *lanes, const uint8_t *src,
                                                const uint8_t *predictor, size_t count,
                                                predictor_rule rule, size_t kind, size_t width)
{
    const size_t lane = lane_width(width);
    const vector shuffle = lanes_from(rule.big_endian, 1, width);
#pragma GCC unroll 2
    for (size_t i = 0; i < count; i += VECTOR_SIZE / lane) {
        const vector value = vector_subtract(
            load_lanes(src + i * width, shuffle, width),
            predicted(predictor + i * width, rule.span, shuffle, kind, width), lane);
        vector_store(lanes + i * lane, rule.zigzag ? zigzag(value, lane) : value);
    }
}

static ALWAYS_INLINE void subtract_predictor(uint8_t *lanes, const uint8_t *src,
                                             const uint8_t *predictor, size_t count,
                                             predictor_rule rule)
{
    const size_t whole = elements_in_vectors(count, rule.width);
    FOR_PREDICTOR(rule, subtract_predictor_of, lanes, src, predictor, whole, rule);
    if (whole < count) {
        NARROWER(subtract_predictor)
        (lanes + whole * lane_width(rule.width), src + whole * rule.width,
         predictor + whole * rule.width, count - whole, rule);
    }
}

static ALWAYS_INLINE void add_predictor_of(uint8_t *dst, const uint8_t *lanes,
                                           const uint8_t *predictor, size_t count,
                                           predictor_rule rule, size_t kind, size_t width)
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
        fetch_ahead(dst + i * width, 1);
        vector value = vector_load(lanes + i * lane);
        value = vector_add(rule.zigzag ? unzigzag(value, lane) : value,
                           predicted(predictor + i * width, rule.span, shuffle, kind, width), lane);
        vector_store(dst + i * width, width == 1 ? value : vector_permute(value, back));
    }
}

/* For predictors that are one vector back. Reading them again would wait for each store. */
static ALWAYS_INLINE void add_last_vector(uint8_t *dst, const uint8_t *lanes, size_t count,
                                          predictor_rule rule, size_t width)
{
    const vector shuffle = lanes_from(rule.big_endian, 0, width);
    vector sums = load_lanes(dst - VECTOR_SIZE, shuffle, width);
    for (size_t at = 0; at < count * width; at += VECTOR_SIZE) {
        const vector value = vector_load(lanes + at);
        sums = vector_add(rule.zigzag ? unzigzag(value, width) : value, sums, width);
        fetch_ahead(dst + at, 1);
        vector_store(dst + at, width == 1 ? sums : vector_permute(sums, shuffle));
    }
}

static ALWAYS_INLINE void add_predictor(uint8_t *dst, const uint8_t *lanes,
                                        const uint8_t *predictor, size_t count, predictor_rule rule)
{
    /* A predictor that lies less than a vector back has not been made yet. Two spans that have
     * only just been stored are slow to load together. */
    enum { LEAST_BACK = SPAN_SIZE < VECTOR_SIZE ? 4 * VECTOR_SIZE : VECTOR_SIZE };
    const uintptr_t back =
        (uintptr_t)dst - (uintptr_t)predictor - (rule.kind == PREDICTOR_SMOOTH ? rule.span : 0);
    const bool is_last = rule.kind == PREDICTOR_LEVEL && back == VECTOR_SIZE && rule.width != 3;
    const size_t whole = rule.kind != PREDICTOR_NONE && back < LEAST_BACK && !is_last
                             ? 0
                             : elements_in_vectors(count, rule.width);
    if (is_last && whole > 0) {
        FOR_WIDTH(rule.width, add_last_vector, dst, lanes, whole, rule);
    } else {
        FOR_PREDICTOR(rule, add_predictor_of, dst, lanes, predictor, whole, rule);
    }
    if (whole < count) {
        NARROWER(add_predictor)
        (dst + whole * rule.width, lanes + whole * lane_width(rule.width),
         predictor + whole * rule.width, count - whole, rule);
    }
}

#endif
