/* Loads and stores of a fixed byte order, at any alignment, and small integer helpers. */
#ifndef HUFF_COMMON_BYTES_H
#define HUFF_COMMON_BYTES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

/* For a function whose callers pass constants that must fold into its loop. */
#define ALWAYS_INLINE inline __attribute__((always_inline))

/*
 * Calls loop(args..., value) with the value as a constant, so that an ALWAYS_INLINE loop is
 * compiled once for each of 1, 2, 4 and 8.
 */
#define FOR_WIDTH(value, loop, ...)                                                                \
    ((value) == 1   ? loop(__VA_ARGS__, 1)                                                         \
     : (value) == 2 ? loop(__VA_ARGS__, 2)                                                         \
     : (value) == 4 ? loop(__VA_ARGS__, 4)                                                         \
                    : loop(__VA_ARGS__, 8))

/* The same for every width of element. */
#define FOR_ELEMENT_WIDTH(width, loop, ...)                                                        \
    ((width) == 3 ? loop(__VA_ARGS__, 3) : FOR_WIDTH(width, loop, __VA_ARGS__))

static inline uint64_t little_endian64(uint64_t value)
{
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
    return __builtin_bswap64(value);
#else
    return value;
#endif
}

/* Reads `width` bytes, at most 8, lowest first. */
static ALWAYS_INLINE uint64_t load_le(const uint8_t *src, size_t width)
{
    uint64_t value = 0;
    memcpy(&value, src, width);
    return little_endian64(value);
}

static ALWAYS_INLINE void store_le(uint8_t *dst, uint64_t value, size_t width)
{
    value = little_endian64(value);
    memcpy(dst, &value, width);
}

static inline uint64_t load_be64(const uint8_t *src)
{
    return __builtin_bswap64(load_le(src, 8));
}

static inline size_t min_size(size_t a, size_t b)
{
    return a < b ? a : b;
}

static inline uint64_t min_u64(uint64_t a, uint64_t b)
{
    return a < b ? a : b;
}

static inline uint64_t max_u64(uint64_t a, uint64_t b)
{
    return a > b ? a : b;
}

static inline size_t round_up(size_t value, size_t multiple)
{
    return (value + multiple - 1) / multiple * multiple;
}

/* For an array that grows by one, and gets room for 2 * count + 1 whenever this holds. */
static inline bool is_time_to_double(size_t count)
{
    return (count & (count + 1)) == 0;
}

static inline size_t bytes_for_bits(size_t bits)
{
    return (bits + 7) / 8;
}

/* The position of the highest set bit; `value` must not be 0. */
static inline uint32_t floor_log2(uint64_t value)
{
    return 63U - (uint32_t)__builtin_clzll(value);
}

#endif
