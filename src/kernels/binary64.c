#include "kernels/binary64.h"

#include "common/bytes.h"

typedef struct float_format {
    int32_t fraction_bits;
    int32_t exponent_bits;
} float_format;

static const float_format BINARY32 = {23, 8};
static const float_format BINARY64 = {52, 11};

/* significand * 2^exponent. Where bits have been lost, the lowest is set in their place. */
typedef struct float_parts {
    bool is_negative;
    int32_t exponent;
    uint64_t significand;
} float_parts;

static ALWAYS_INLINE int32_t bias_of(float_format format)
{
    return (1 << (format.exponent_bits - 1)) - 1;
}

static uint64_t shift_right_sticky(uint64_t value, int32_t shift)
{
    return shift >= 64 ? value != 0 : value >> shift | (value >> shift << shift != value);
}

/* Moves the significand's highest bit up to bit 63. */
static ALWAYS_INLINE float_parts normalised(float_parts x)
{
    const int32_t shift = __builtin_clzll(x.significand | 1);
    return (float_parts){x.is_negative, x.exponent - shift, x.significand << shift};
}

static ALWAYS_INLINE float_parts parts_of(uint64_t bits, float_format format)
{
    const uint64_t hidden = (uint64_t)1 << format.fraction_bits;
    const int32_t field = (int32_t)(bits >> format.fraction_bits) & (2 * bias_of(format) + 1);
    return normalised(
        (float_parts){bits >> (format.fraction_bits + format.exponent_bits) != 0,
                      (field == 0 ? 1 : field) - bias_of(format) - format.fraction_bits,
                      (bits & (hidden - 1)) | (field == 0 ? 0 : hidden)});
}

static ALWAYS_INLINE uint64_t rounded(float_parts x, float_format format)
{
    const uint64_t sign = (uint64_t)x.is_negative << (format.fraction_bits + format.exponent_bits);
    const int32_t infinite = 2 * bias_of(format) + 1;
    x = normalised(x);
    const int32_t field = x.exponent + 63 + bias_of(format);
    if (x.significand == 0 || field >= infinite) {
        return x.significand == 0 ? sign : sign | (uint64_t)infinite << format.fraction_bits;
    }
    /* Two bits are kept to round by. The hidden bit, and any carry, then add to the exponent. */
    const int32_t subnormal_shift = field < 1 ? 1 - field : 0;
    const uint64_t kept =
        shift_right_sticky(x.significand, 61 - format.fraction_bits + subnormal_shift);
    return sign | (((uint64_t)(field + subnormal_shift - 1) << format.fraction_bits) +
                   ((kept + 1 + (kept >> 2 & 1)) >> 2));
}

uint64_t huff_binary64_add(uint64_t a, uint64_t b)
{
    const bool b_is_larger = b << 1 > a << 1;
    const float_parts large = parts_of(b_is_larger ? b : a, BINARY64);
    const float_parts small = parts_of(b_is_larger ? a : b, BINARY64);
    const uint64_t first = large.significand >> 1; /* Room for a carry. */
    const uint64_t second =
        shift_right_sticky(small.significand >> 1, large.exponent - small.exponent);
    const uint64_t sum = large.is_negative == small.is_negative ? first + second : first - second;
    const bool is_negative = large.is_negative && (sum != 0 || small.is_negative);
    return rounded((float_parts){is_negative, large.exponent + 1, sum}, BINARY64);
}

uint64_t huff_binary64_multiply(uint64_t a, uint64_t b)
{
    const float_parts x = parts_of(a, BINARY64);
    const float_parts y = parts_of(b, BINARY64);
    /* The high half of the product, from those of 32-bit halves. */
    const uint64_t x_low = (uint32_t)x.significand;
    const uint64_t y_low = (uint32_t)y.significand;
    const uint64_t first_cross = (x.significand >> 32) * y_low + (x_low * y_low >> 32);
    const uint64_t second_cross = (y.significand >> 32) * x_low + (uint32_t)first_cross;
    const uint64_t high =
        (x.significand >> 32) * (y.significand >> 32) + (first_cross >> 32) + (second_cross >> 32);
    const bool is_inexact = x.significand * y.significand != 0;
    return rounded((float_parts){x.is_negative != y.is_negative, x.exponent + y.exponent + 64,
                                 high | is_inexact},
                   BINARY64);
}

uint64_t huff_binary64_divide(uint64_t a, uint64_t b)
{
    /* Long division, in digits of the 11 bits that a word has beyond a significand's 53. */
    enum { DIGIT = 11, DIGITS = 5 };
    const float_parts x = parts_of(a, BINARY64);
    const float_parts y = parts_of(b, BINARY64);
    const uint64_t divisor = y.significand >> DIGIT;
    uint64_t remainder = x.significand >> DIGIT;
    uint64_t quotient = 0;
    for (size_t digit = 0; digit < DIGITS; digit++) {
        quotient = (quotient << DIGIT) + (remainder << DIGIT) / divisor;
        remainder = (remainder << DIGIT) % divisor;
    }
    return rounded((float_parts){x.is_negative != y.is_negative,
                                 x.exponent - y.exponent - DIGIT * DIGITS - 1,
                                 quotient << 1 | (remainder != 0)},
                   BINARY64);
}

uint64_t huff_binary64_from_integer(int64_t value)
{
    return rounded((float_parts){value < 0, 0, value < 0 ? 0 - (uint64_t)value : (uint64_t)value},
                   BINARY64);
}

uint64_t huff_binary64_from_binary32(uint32_t value)
{
    return rounded(parts_of(value, BINARY32), BINARY64);
}

uint32_t huff_binary64_to_binary32(uint64_t value)
{
    return (uint32_t)rounded(parts_of(value, BINARY64), BINARY32);
}
