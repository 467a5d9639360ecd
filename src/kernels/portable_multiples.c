/* The kernels for multiples, in integers alone: plain C cannot say how a float is to be rounded. */
#include "kernels/binary64.h"
#include "kernels/step_levels.h"

/* Reads the low `bits` as a signed number. */
static int64_t as_signed(uint64_t value, size_t bits)
{
    const uint64_t sign = (uint64_t)1 << (bits - 1);
    return (int64_t)(((value & (2 * sign - 1)) ^ sign) - sign);
}

static uint64_t multiple_of(uint64_t quotient, const multiple_rule *rule)
{
    const uint64_t n = (uint64_t)as_signed(quotient, 8U * rule->width) + rule->origin;
    if (rule->operation == MULTIPLE_WHOLE) {
        return n * rule->unit + rule->offset;
    }
    const uint64_t real = huff_binary64_from_integer(as_signed(n, 52));
    const uint64_t scaled = rule->operation == MULTIPLE_TIMES
                                ? huff_binary64_multiply(real, rule->unit)
                                : huff_binary64_divide(real, rule->unit);
    const uint64_t sum = huff_binary64_add(scaled, rule->offset);
    return rule->width == 4 ? huff_binary64_to_binary32(sum) : sum;
}

static uint64_t quotient_of(uint64_t element, const multiple_rule *rule)
{
    uint64_t from_offset = 0;
    if (rule->operation == MULTIPLE_WHOLE) {
        from_offset =
            huff_binary64_from_integer(as_signed(element - rule->offset, 8U * rule->width));
    } else if (is_finite_float(element, rule->width)) {
        const uint64_t real =
            rule->width == 4 ? huff_binary64_from_binary32((uint32_t)element) : element;
        from_offset = binary64_subtract(real, rule->offset);
    } else {
        return 0;
    }
    const uint64_t units = huff_binary64_multiply(from_offset, rule->inverse);
    int64_t n = 0;
    return is_finite_float(units, 8) && binary64_round(units, &n) ? (uint64_t)n - rule->origin : 0;
}

static ALWAYS_INLINE void to_multiples_of(uint8_t *quotients, uint8_t *corrections,
                                          const uint8_t *src, size_t count,
                                          const multiple_rule *rule, size_t width)
{
    for (size_t at = 0; at < count * width; at += width) {
        const uint64_t element = load_le(src + at, width);
        const uint64_t quotient = quotient_of(element, rule);
        const uint64_t miss = element - multiple_of(quotient, rule);
        store_le(quotients + at, quotient, width);
        store_le(corrections + at, miss << 1 ^ (0 - (miss >> (8 * width - 1) & 1)), width);
    }
}

void huff_portable_to_multiples(uint8_t *quotients, uint8_t *corrections, const uint8_t *src,
                                size_t count, const multiple_rule *rule)
{
    if (rule->width == 4) {
        to_multiples_of(quotients, corrections, src, count, rule, 4);
    } else {
        to_multiples_of(quotients, corrections, src, count, rule, 8);
    }
}

static ALWAYS_INLINE void from_multiples_of(uint8_t *elements, const uint8_t *corrections,
                                            size_t count, const multiple_rule *rule, size_t width)
{
    for (size_t at = 0; at < count * width; at += width) {
        const uint64_t correction = corrections == NULL ? 0 : load_le(corrections + at, width);
        const uint64_t miss = correction >> 1 ^ (0 - (correction & 1));
        store_le(elements + at, multiple_of(load_le(elements + at, width), rule) + miss, width);
    }
}

void huff_portable_from_multiples(uint8_t *elements, const uint8_t *corrections, size_t count,
                                  const multiple_rule *rule)
{
    if (rule->width == 4) {
        from_multiples_of(elements, corrections, count, rule, 4);
    } else {
        from_multiples_of(elements, corrections, count, rule, 8);
    }
}
