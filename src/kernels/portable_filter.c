/* The filter kernels in plain C. Arithmetic is in 64 bits, and a store keeps the low bytes. */
#include "kernels/levels.h"

static ALWAYS_INLINE uint64_t in_byte_order(uint64_t value, bool big_endian, size_t width)
{
    return big_endian ? __builtin_bswap64(value) >> (64 - 8 * width) : value;
}

static ALWAYS_INLINE uint64_t load_element(const uint8_t *src, bool big_endian, size_t width)
{
    return in_byte_order(load_le(src, width), big_endian, width);
}

/* What the earlier elements predict for the one at `element`: a level, a slope or a curve. */
static ALWAYS_INLINE uint64_t predict(const uint8_t *element, element_transform how, size_t width)
{
    const size_t stride = how.distance * width;
    const uint64_t last = load_element(element - stride, how.big_endian, width);
    if (how.order == 1) {
        return last;
    }
    const uint64_t before = load_element(element - 2 * stride, how.big_endian, width);
    return how.order == 2
               ? 2 * last - before
               : 3 * (last - before) + load_element(element - 3 * stride, how.big_endian, width);
}

static ALWAYS_INLINE uint64_t zigzag(uint64_t value, size_t width)
{
    return value << 1 ^ (0 - (value >> (8 * width - 1) & 1));
}

static ALWAYS_INLINE uint64_t unzigzag(uint64_t value)
{
    return value >> 1 ^ (0 - (value & 1));
}

static ALWAYS_INLINE void to_residuals(uint8_t *dst, const uint8_t *src, size_t size,
                                       element_transform how, size_t width)
{
    for (size_t i = 0; i < size; i += width) {
        uint64_t value = load_element(src + i, how.big_endian, width);
        if (how.order > 0) {
            value = zigzag(value - predict(src + i, how, width), width);
        } else if (how.rotate) {
            value = value << how.rotate | value >> (8 * width - how.rotate);
        }
        store_le(dst + i, value, width);
    }
}

void huff_portable_to_residuals(uint8_t *dst, const uint8_t *src, size_t size,
                                element_transform how)
{
    FOR_WIDTH(how.width, to_residuals, dst, src, size, how);
}

static ALWAYS_INLINE void from_residuals(uint8_t *dst, const uint8_t *src, size_t size,
                                         element_transform how, size_t width)
{
    for (size_t i = 0; i < size; i += width) {
        uint64_t value = load_le(src + i, width);
        if (how.order > 0) {
            value = unzigzag(value) + predict(dst + i, how, width);
        } else if (how.rotate) {
            value = value >> how.rotate | value << (8 * width - how.rotate);
        }
        store_le(dst + i, in_byte_order(value, how.big_endian, width), width);
    }
}

void huff_portable_from_residuals(uint8_t *dst, const uint8_t *src, size_t size,
                                  element_transform how)
{
    FOR_WIDTH(how.width, from_residuals, dst, src, size, how);
}

static ALWAYS_INLINE uint64_t predicted(const uint8_t *predictor, predictor_rule rule, size_t kind,
                                        size_t width)
{
    if (kind == PREDICTOR_NONE) {
        return 0;
    }
    const uint64_t middle = load_element(predictor, rule.big_endian, width);
    if (kind == PREDICTOR_LEVEL) {
        return middle;
    }
    const uint64_t before = load_element(predictor - rule.span, rule.big_endian, width);
    if (kind == PREDICTOR_SLOPE) {
        return 2 * middle - before;
    }
    /* A quarter of a signed number: half the range is added to it first, and taken off after. */
    const uint64_t half = (uint64_t)1 << (8 * width - 1);
    const uint64_t bend =
        before + load_element(predictor + rule.span, rule.big_endian, width) - 2 * middle;
    return middle + (((bend + 2 + half) & (2 * half - 1)) >> 2) - half / 4;
}

static ALWAYS_INLINE void subtract_predictor(uint8_t *lanes, const uint8_t *src,
                                             const uint8_t *predictor, size_t count,
                                             predictor_rule rule, size_t kind, size_t width)
{
    const size_t lane = lane_width(width);
    for (size_t i = 0; i < count; i++) {
        const uint64_t value = (load_element(src + i * width, rule.big_endian, width) -
                                predicted(predictor + i * width, rule, kind, width))
                               << 8 * (lane - width);
        store_le(lanes + i * lane, rule.zigzag ? zigzag(value, lane) : value, lane);
    }
}

void huff_portable_subtract_predictor(uint8_t *lanes, const uint8_t *src, const uint8_t *predictor,
                                      size_t count, predictor_rule rule)
{
    FOR_PREDICTOR(rule, subtract_predictor, lanes, src, predictor, count, rule);
}

static ALWAYS_INLINE void add_predictor(uint8_t *dst, const uint8_t *lanes,
                                        const uint8_t *predictor, size_t count, predictor_rule rule,
                                        size_t kind, size_t width)
{
    for (size_t i = 0; i < count; i++) {
        const uint64_t lane = load_le(lanes + i * lane_width(width), lane_width(width));
        const uint64_t value = (rule.zigzag ? unzigzag(lane) : lane) +
                               predicted(predictor + i * width, rule, kind, width);
        store_le(dst + i * width, in_byte_order(value, rule.big_endian, width), width);
    }
}

void huff_portable_add_predictor(uint8_t *dst, const uint8_t *lanes, const uint8_t *predictor,
                                 size_t count, predictor_rule rule)
{
    FOR_PREDICTOR(rule, add_predictor, dst, lanes, predictor, count, rule);
}

static ALWAYS_INLINE void split_planes(uint8_t *const *planes, const uint8_t *src, size_t size,
                                       size_t count)
{
    for (size_t plane = 0; plane < count; plane++) {
        uint8_t *const dst = planes[plane];
        for (size_t i = 0; i < size; i++) {
            dst[i] = src[i * count + plane];
        }
    }
}

void huff_portable_split_planes(uint8_t *const *planes, size_t count, const uint8_t *src,
                                size_t size)
{
    if (count == 2 || count == 4 || count == 8) {
        FOR_WIDTH(count, split_planes, planes, src, size);
    } else {
        split_planes(planes, src, size, count);
    }
}

static ALWAYS_INLINE void join_planes(uint8_t *restrict dst, const uint8_t *const *planes,
                                      size_t size, size_t count)
{
    for (size_t i = 0; i < size; i++) {
        for (size_t plane = 0; plane < count; plane++) {
            dst[i * count + plane] = planes[plane][i];
        }
    }
}

void huff_portable_join_planes(uint8_t *dst, const uint8_t *const *planes, size_t count,
                               size_t size)
{
    if (count == 2 || count == 4 || count == 8) {
        FOR_WIDTH(count, join_planes, dst, planes, size);
    } else {
        join_planes(dst, planes, size, count);
    }
}

/* One tile at a time, so that the compiler sees the simple loops above. */
enum { TILE_ROWS = KERNEL_BATCH };

static void split_tile(uint8_t *const *planes, size_t count, const uint8_t *tile, size_t row)
{
    uint8_t *parts[MAX_PLANES];
    for (size_t plane = 0; plane < MAX_PLANES; plane++) {
        parts[plane] = planes[plane < count ? plane : 0] + row;
    }
    huff_portable_split_planes(parts, count, tile, TILE_ROWS);
}

static void join_tile(uint8_t *tile, const uint8_t *const *planes, size_t count, size_t row)
{
    const uint8_t *parts[MAX_PLANES];
    for (size_t plane = 0; plane < MAX_PLANES; plane++) {
        parts[plane] = planes[plane < count ? plane : 0] + row;
    }
    huff_portable_join_planes(tile, parts, count, TILE_ROWS);
}

void huff_portable_split_floats(uint8_t *const *planes, size_t count, const uint8_t *src,
                                size_t size, bool big_endian)
{
    for (size_t row = 0; row < size; row += TILE_ROWS) {
        uint8_t tile[TILE_ROWS * MAX_PLANES];
        huff_portable_to_residuals(tile, src + row * count, TILE_ROWS * count,
                                   (element_transform){(uint8_t)count, 0, 0, big_endian, true});
        split_tile(planes, count, tile, row);
    }
}

void huff_portable_join_floats(uint8_t *dst, const uint8_t *const *planes, size_t count,
                               size_t size, bool big_endian)
{
    for (size_t row = 0; row < size; row += TILE_ROWS) {
        uint8_t *const rows = dst + row * count;
        join_tile(rows, planes, count, row);
        huff_portable_from_residuals(rows, rows, TILE_ROWS * count,
                                     (element_transform){(uint8_t)count, 0, 0, big_endian, true});
    }
}

void huff_portable_split_changes(uint8_t *const *planes, size_t count, const uint8_t *src,
                                 const uint8_t *base, size_t size)
{
    for (size_t row = 0; row < size; row += TILE_ROWS) {
        uint8_t tile[TILE_ROWS * MAX_PLANES];
        huff_portable_subtract_predictor(
            tile, src + row * count, base + row * count, TILE_ROWS,
            (predictor_rule){PREDICTOR_LEVEL, (uint8_t)count, false, true, 0});
        split_tile(planes, count, tile, row);
    }
}

void huff_portable_join_changes(uint8_t *dst, const uint8_t *const *planes, size_t count,
                                const uint8_t *base, size_t size)
{
    for (size_t row = 0; row < size; row += TILE_ROWS) {
        uint8_t tile[TILE_ROWS * MAX_PLANES];
        join_tile(tile, planes, count, row);
        huff_portable_add_predictor(
            dst + row * count, tile, base + row * count, TILE_ROWS,
            (predictor_rule){PREDICTOR_LEVEL, (uint8_t)count, false, true, 0});
    }
}
