/*
 * IEEE 754 arithmetic in integers, rounded to nearest with ties to even. It gives the same bits
 * whatever the compiler, the CPU and its modes. Values are passed as their bits. Operands must be
 * finite, and a divisor not 0; a result that is too large is an infinity.
 */
#ifndef HUFF_KERNELS_BINARY64_H
#define HUFF_KERNELS_BINARY64_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define BINARY64_SIGN ((uint64_t)1 << 63)
#define BINARY64_ONE ((uint64_t)1023 << 52)
/* 1.5 * 2^52. Adding it to a value under 2^51 in size rounds that, and leaves it in the low bits.
 */
#define BINARY64_ROUNDER ((uint64_t)0x4338 << 48)

uint64_t huff_binary64_add(uint64_t a, uint64_t b);
uint64_t huff_binary64_multiply(uint64_t a, uint64_t b);
uint64_t huff_binary64_divide(uint64_t a, uint64_t b);
uint64_t huff_binary64_from_integer(int64_t value);
uint64_t huff_binary64_from_binary32(uint32_t value);
uint32_t huff_binary64_to_binary32(uint64_t value);

static inline uint64_t binary64_subtract(uint64_t a, uint64_t b)
{
    return huff_binary64_add(a, b ^ BINARY64_SIGN);
}

/* Finds the nearest whole number. Returns false unless that is from -2^51 to 2^51 - 1. */
static inline bool binary64_round(uint64_t value, int64_t *nearest)
{
    const uint64_t sum = huff_binary64_add(value, BINARY64_ROUNDER);
    *nearest = (int64_t)(sum - BINARY64_ROUNDER);
    return sum >> 52 == BINARY64_ROUNDER >> 52;
}

/* Of a float of 4 or 8 bytes. */
static inline bool is_finite_float(uint64_t value, size_t width)
{
    const uint64_t exponent = width == 4 ? (uint64_t)0xFF << 23 : (uint64_t)0x7FF << 52;
    return (value & exponent) != exponent;
}

#endif
