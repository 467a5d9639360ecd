/* The payloads that have a bitmap: masks and multiples. */
#include "builder.h"

/* One whose content is whole elements. */
static coded_content draw_elements(uint8_t kinds, size_t size, size_t width,
                                   const block_style *style)
{
    coded_content inner = draw_payload(kinds, size, style);
    for (size_t tries = 0; inner.content.size % width != 0; tries++) {
        free(inner.content.data);
        free(inner.payload.data);
        inner = tries < width ? draw_payload(kinds, size, style)
                              : draw_array(size / width * width + width, style);
    }
    return inner;
}

/* With exactly `count` of its `n` bits set, and any of the spare ones. */
static byte_array draw_bitmap(size_t n, size_t count, uint64_t *seed)
{
    const byte_array bitmap = bytes_zeroed((n + 7) / 8);
    for (size_t i = 0; i < 8 * bitmap.size; i++) {
        const bool is_set = i < n ? random_below(seed, n - i) < count : random_below(seed, 2) == 0;
        bitmap.data[i / 8] |= (uint8_t)(is_set << i % 8);
        count -= i < n && is_set;
    }
    return bitmap;
}

static bool has_bit(const byte_array *bitmap, size_t i)
{
    return (bitmap->data[i / 8] & 1U << i % 8) != 0;
}

/* An inner mask's content must be whole elements. */
static coded_content draw_mask_over(coded_content rest, uint8_t width, bool is_inner,
                                    const block_style *style)
{
    uint64_t *const seed = style->seed;
    const uint8_t skip = (uint8_t)random_below(seed, width);
    const size_t loose_size = is_inner ? (skip > 0 ? width : 0) : skip + random_below(seed, width);
    const byte_array noise = make_noise(width + loose_size, random_next(seed));
    const uint8_t *const loose = noise.data + width;
    const size_t count = rest.content.size / width;
    const size_t n = count + random_below(seed, 1 + 2 * count);
    const byte_array bitmap = draw_bitmap(n, count, seed);

    coded_content chunk = {.content = copy_of(loose, skip)};
    for (size_t i = 0, used = 0; i < n; i++) {
        bytes_append(&chunk.content,
                     has_bit(&bitmap, i) ? rest.content.data + width * used++ : noise.data, width);
    }
    bytes_append(&chunk.content, loose + skip, loose_size - skip);

    bytes_append(&chunk.payload, (uint8_t[]){MASK, width, skip}, 3);
    bytes_append(&chunk.payload, noise.data, noise.size);
    put_varint(&chunk.payload, count);
    put_inner(&chunk.payload, rest);
    put_plane(&chunk.payload, &bitmap, style);
    free(bitmap.data);
    free(noise.data);
    return chunk;
}

coded_content draw_mask(size_t size, const block_style *style)
{
    const uint8_t width = (uint8_t)(2 << random_below(style->seed, 3));
    coded_content rest = draw_elements(MASK, 1 + size / 2, width, style);
    if (random_below(style->seed, 3) == 0) {
        rest = draw_mask_over(rest, width, true, style);
    }
    return draw_mask_over(rest, width, false, style);
}

typedef struct drawn_rule {
    uint8_t width;
    uint8_t operation;
    uint64_t unit;
    uint64_t offset;
    uint64_t origin;
} drawn_rule;

/* Near 1, or near where binary32 ends, or anywhere in the range that is allowed. */
static uint64_t draw_real(uint64_t *seed)
{
    static const size_t ranges[][2] = {{1000, 40}, {830, 60}, {1090, 60}, {512, 1024}};
    const size_t *const range = ranges[random_below(seed, COUNT_OF(ranges))];
    const uint64_t exponent = range[0] + random_below(seed, range[1]);
    return exponent << 52 | random_next(seed) >> 12;
}

static drawn_rule draw_rule(uint64_t *seed)
{
    drawn_rule rule = {.width = (uint8_t)(4 << random_below(seed, 2))};
    rule.operation = (uint8_t)random_below(seed, OPERATIONS);
    rule.unit = rule.operation == OF_INTEGERS ? random_next(seed) : draw_real(seed);
    rule.offset = rule.operation == OF_INTEGERS ? random_next(seed) : draw_real(seed);
    rule.offset ^= random_next(seed) << 63;
    rule.offset *= random_below(seed, 2);
    rule.origin = random_next(seed);
    rule.origin *= random_below(seed, 2);
    return rule;
}

static double as_double(uint64_t bits)
{
    double value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

static uint64_t element_for(const drawn_rule *rule, uint64_t quotient)
{
    const uint64_t k = rule->origin + (rule->width == 4 ? (uint64_t)(int32_t)quotient : quotient);
    if (rule->operation == OF_INTEGERS) {
        return rule->offset + rule->unit * k;
    }
    volatile double value = (double)(int64_t)(k << 12) / 4096;
    value = rule->operation == OVER_A_UNIT ? value / as_double(rule->unit)
                                           : value * as_double(rule->unit);
    value = value + as_double(rule->offset);
    const double wide = value;
    const float narrow = (float)wide;
    uint64_t wide_bits;
    uint32_t narrow_bits;
    memcpy(&wide_bits, &wide, sizeof wide);
    memcpy(&narrow_bits, &narrow, sizeof narrow);
    return rule->width == 4 ? narrow_bits : wide_bits;
}

coded_content draw_multiples(size_t size, const block_style *style)
{
    uint64_t *const seed = style->seed;
    const drawn_rule rule = draw_rule(seed);
    const uint8_t width = rule.width;
    const uint8_t skip = (uint8_t)random_below(seed, width);
    const uint8_t big_endian = (uint8_t)random_below(seed, 2);
    const size_t loose_size = skip + random_below(seed, width);
    const byte_array loose = make_noise(loose_size, random_next(seed));
    const coded_content quotients = draw_elements(MULTIPLES, size, width, style);
    const size_t n = quotients.content.size / width;
    const size_t count = random_below(seed, 3) == 0 ? 0 : 1 + random_below(seed, n);
    const byte_array corrections = make_skewed(count * width, 3, random_next(seed));
    const byte_array bitmap = draw_bitmap(n, count, seed);

    coded_content chunk = {.content = copy_of(loose.data, skip)};
    for (size_t i = 0, used = 0; i < n; i++) {
        const uint64_t c =
            has_bit(&bitmap, i) ? number_at(corrections.data + width * used++, width) : 0;
        const uint64_t element =
            element_for(&rule, number_at(quotients.content.data + i * width, width)) +
            (c % 2 == 1 ? ~(c >> 1) : c >> 1);
        put_number(&chunk.content,
                   big_endian ? __builtin_bswap64(element) >> (64 - 8 * width) : element, width);
    }
    bytes_append(&chunk.content, loose.data + skip, loose.size - skip);

    bytes_append(&chunk.payload, (uint8_t[]){MULTIPLES, width, skip, big_endian, rule.operation},
                 5);
    put_number(&chunk.payload, rule.unit, 8);
    put_number(&chunk.payload, rule.offset, 8);
    put_number(&chunk.payload, rule.origin, 8);
    bytes_append(&chunk.payload, loose.data, loose.size);
    put_inner(&chunk.payload, quotients);
    put_varint(&chunk.payload, count);
    if (count > 0) {
        put_inner(&chunk.payload,
                  under_any_filter(copy_of(corrections.data, corrections.size), style));
        put_plane(&chunk.payload, &bitmap, style);
    }
    free(corrections.data);
    free(bitmap.data);
    free(loose.data);
    return chunk;
}
