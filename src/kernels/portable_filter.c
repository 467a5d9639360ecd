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

/* What the earlier elements predict for the one at `element`: a level line, or a sloping one. */
static ALWAYS_INLINE uint64_t predict(const uint8_t *element, element_transform how, size_t width)
{
    const size_t stride = how.distance * width;
    const uint64_t last = load_element(element - stride, how.big_endian, width);
    return how.order == 1 ? last
                          : 2 * last - load_element(element - 2 * stride, how.big_endian, width);
}

static ALWAYS_INLINE void to_residuals(uint8_t *dst, const uint8_t *src, size_t size,
                                       element_transform how, size_t width)
{
    const size_t top = 8 * width - 1;
    for (size_t i = 0; i < size; i += width) {
        uint64_t value = load_element(src + i, how.big_endian, width);
        if (how.order > 0) {
            value -= predict(src + i, how, width);
            value = value << 1 ^ (0 - (value >> top & 1));
        } else if (how.rotate) {
            value = value << 1 | value >> top;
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
    const size_t top = 8 * width - 1;
    for (size_t i = 0; i < size; i += width) {
        uint64_t value = load_le(src + i, width);
        if (how.order > 0) {
            value = (value >> 1 ^ (0 - (value & 1))) + predict(dst + i, how, width);
        } else if (how.rotate) {
            value = value >> 1 | value << top;
        }
        store_le(dst + i, in_byte_order(value, how.big_endian, width), width);
    }
}

void huff_portable_from_residuals(uint8_t *dst, const uint8_t *src, size_t size,
                                  element_transform how)
{
    FOR_WIDTH(how.width, from_residuals, dst, src, size, how);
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
    FOR_WIDTH(count, split_planes, planes, src, size);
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
    FOR_WIDTH(count, join_planes, dst, planes, size);
}
