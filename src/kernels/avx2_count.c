/*
 * Counting with AVX2. Where nearly all bytes have one of a few values, as in DNA or the exponents
 * of floats, comparing 32 bytes with each value is quicker than adding to a table for each byte.
 */
#include <immintrin.h>

#include "kernels/levels.h"

enum {
    OPENING_SIZE = 512,
    TILE_SIZE = 127 * 64, /* A lane's counter has 8 bits. */
    VALUES_A_PASS = 4,
    RARE_SHARE = 24 /* A table is quicker once over one byte in this many is not common. */
};

/* At most one for each low nibble, so that a shuffle can tell whether a byte is among them. */
typedef struct common_values {
    uint8_t by_nibble[16];
    uint8_t list[16];
    size_t count;
} common_values;

/* Returns how many of the counted bytes have these values. */
static size_t find_common(common_values *common, const uint32_t counts[256])
{
    size_t covered = 0;
    for (size_t nibble = 0; nibble < 16; nibble++) {
        size_t best = nibble;
        for (size_t byte = nibble + 16; byte < 256; byte += 16) {
            best = counts[byte] > counts[best] ? byte : best;
        }
        common->by_nibble[nibble] = (uint8_t)(nibble + 1); /* No byte with this nibble. */
        if (counts[best] > 0) {
            common->by_nibble[nibble] = common->list[common->count++] = (uint8_t)best;
            covered += counts[best];
        }
    }
    return covered;
}

static uint32_t sum_of_lanes(__m256i lanes)
{
    const __m256i sums = _mm256_sad_epu8(lanes, _mm256_setzero_si256());
    return (uint32_t)(sums[0] + sums[1] + sums[2] + sums[3]);
}

/* Returns how many bytes it counted. */
static size_t count_common(uint32_t counts[256], const common_values *common, const uint8_t *tile,
                           size_t size)
{
    size_t counted = 0;
    for (size_t first = 0; first < common->count; first += VALUES_A_PASS) {
        __m256i values[VALUES_A_PASS];
        __m256i matches[VALUES_A_PASS];
        for (size_t v = 0; v < VALUES_A_PASS; v++) {
            values[v] = _mm256_set1_epi8((char)common->list[first + v]);
            matches[v] = _mm256_setzero_si256();
        }
#pragma GCC unroll 4
        for (size_t i = 0; i < size; i += 32) {
            const __m256i bytes = _mm256_loadu_si256((const __m256i *)(tile + i));
            for (size_t v = 0; v < VALUES_A_PASS; v++) {
                /* An equal lane is -1. */
                matches[v] = _mm256_sub_epi8(matches[v], _mm256_cmpeq_epi8(bytes, values[v]));
            }
        }
        for (size_t v = 0; v < VALUES_A_PASS; v++) {
            const uint32_t found = first + v < common->count ? sum_of_lanes(matches[v]) : 0;
            counts[common->list[first + v]] += found;
            counted += found;
        }
    }
    return counted;
}

/* Bit i is set if src[i] is the common value for its low nibble. */
static ALWAYS_INLINE uint64_t mark_common(__m256i by_nibble, const uint8_t *src)
{
    const __m256i bytes = _mm256_loadu_si256((const __m256i *)src);
    const __m256i common = _mm256_shuffle_epi8(by_nibble, bytes & _mm256_set1_epi8(0x0F));
    return (uint32_t)_mm256_movemask_epi8(_mm256_cmpeq_epi8(bytes, common));
}

static void count_rare(uint32_t counts[256], const common_values *common, const uint8_t *tile,
                       size_t size)
{
    const __m256i by_nibble =
        _mm256_broadcastsi128_si256(_mm_loadu_si128((const __m128i *)common->by_nibble));
    for (const uint8_t *const end = tile + size; tile < end; tile += 64) {
        uint64_t places = ~(mark_common(by_nibble, tile) | mark_common(by_nibble, tile + 32) << 32);
        for (; places != 0; places &= places - 1) {
            counts[tile[__builtin_ctzll(places)]]++;
        }
    }
}

void huff_avx2_count(uint32_t counts[256], const uint8_t *src, size_t size)
{
    if (size < 4 * OPENING_SIZE) {
        huff_portable_count(counts, src, size);
        return;
    }
    huff_portable_count(counts, src, OPENING_SIZE);
    common_values common = {{0}, {0}, 0};
    size_t done = OPENING_SIZE;
    size_t last_size = OPENING_SIZE;
    size_t rare = OPENING_SIZE - find_common(&common, counts);
    while (rare <= last_size / RARE_SHARE && size - done >= 64) {
        last_size = min_size((size - done) / 64 * 64, TILE_SIZE);
        rare = last_size - count_common(counts, &common, src + done, last_size);
        if (rare > 0) {
            count_rare(counts, &common, src + done, last_size);
        }
        done += last_size;
    }
    uint32_t rest[256];
    huff_portable_count(rest, src + done, size - done);
    for (size_t byte = 0; byte < 256; byte++) {
        counts[byte] += rest[byte];
    }
}
