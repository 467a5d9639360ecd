/*
 * Counting with AVX2. Where nearly all bytes have one of a few dozen values, as in text or the
 * exponents of floats, eight values at a time each get a bit, and those bits are added up in place.
 * That is quicker than adding to a table for each byte.
 */
#include <immintrin.h>

#include "kernels/levels.h"

enum {
    BATCH_SIZE = 16 * 32,
    TILE_SIZE = 32 * BATCH_SIZE, /* It stays in the first-level cache from group to group. */
    MAX_GROUPS = 6,
    /* Roughly, in instructions for 32 bytes. */
    GROUP_PRICE = 15,
    RARE_PRICE = 32 * 20,  /* If they were all rare. */
    STRAY_PRICE = 32 * 80, /* The same, where they are so few that each misleads a branch. */
    TABLE_PRICE = 128
};

/* Up to eight values, no two with the same low nibble, so that a shuffle can find them. */
typedef struct value_group {
    uint8_t by_nibble[16];
    uint8_t bit_by_nibble[16];
    uint8_t by_bit[8];
} value_group;

typedef struct common_values {
    value_group groups[MAX_GROUPS];
    size_t count;
} common_values;

/* Takes the eight commonest values that fit out of `keys`, and returns how many bytes have them. */
static size_t take_group(value_group *group, uint32_t keys[256])
{
    uint32_t best[16] = {0};
    for (size_t row = 0; row < 256; row += 16) {
        for (size_t nibble = 0; nibble < 16; nibble++) {
            best[nibble] = keys[row + nibble] > best[nibble] ? keys[row + nibble] : best[nibble];
        }
    }
    size_t covered = 0;
    memset(group, 0, sizeof *group);
    for (size_t nibble = 0; nibble < 16; nibble++) {
        uint32_t rank = 0;
        for (size_t other = 0; other < 16; other++) {
            rank += best[other] > best[nibble];
        }
        group->by_nibble[nibble] = (uint8_t)(nibble + 1); /* No byte with this nibble. */
        if (rank < 8 && best[nibble] > 0xFF) {
            group->by_nibble[nibble] = group->by_bit[rank] = (uint8_t)best[nibble];
            group->bit_by_nibble[nibble] = (uint8_t)(1U << rank);
            keys[best[nibble] & 0xFF] = 0;
            covered += best[nibble] >> 8;
        }
    }
    return covered;
}

static bool beats_table(size_t groups, size_t rare, size_t size)
{
    return groups * GROUP_PRICE * size + rare * RARE_PRICE < TABLE_PRICE * size;
}

/* Adds groups while each saves more than it costs. Returns false if a table would be quicker. */
static bool find_common(common_values *common, const uint32_t counts[256], size_t size)
{
    uint32_t keys[256];
    uint32_t seen = 0;
    for (uint32_t byte = 0; byte < 256; byte++) {
        keys[byte] = counts[byte] << 8 | byte;
        seen += counts[byte] != 0;
    }
    size_t rare = size;
    for (common->count = 0;
         common->count < MAX_GROUPS && seen < 96 && rare * STRAY_PRICE > size * GROUP_PRICE;
         common->count++) {
        const size_t covered = take_group(&common->groups[common->count], keys);
        if (covered * STRAY_PRICE <= size * GROUP_PRICE) {
            break;
        }
        rare -= covered;
    }
    return beats_table(common->count, rare, size);
}

static ALWAYS_INLINE __m256i load_row(const uint8_t row[16])
{
    return _mm256_broadcastsi128_si256(_mm_loadu_si128((const __m128i *)row));
}

/* A binary counter in each bit of a vector: digits[k] holds the counters' bits of weight 2^k. */
typedef struct bit_counters {
    __m256i by_nibble;
    __m256i bit_by_nibble;
    __m256i digits[4];
} bit_counters;

static ALWAYS_INLINE __m256i bits_of(const bit_counters *counters, const uint8_t *src)
{
    const __m256i bytes = _mm256_loadu_si256((const __m256i *)src);
    const __m256i nibbles = bytes & _mm256_set1_epi8(0x0F);
    return _mm256_cmpeq_epi8(bytes, _mm256_shuffle_epi8(counters->by_nibble, nibbles)) &
           _mm256_shuffle_epi8(counters->bit_by_nibble, nibbles);
}

/* A full adder, as in Harley and Seal's population count. Returns the carries. */
static ALWAYS_INLINE __m256i add_two(__m256i *digit, __m256i a, __m256i b)
{
    const __m256i odd = a ^ b;
    const __m256i carries = (a & b) | (odd & *digit);
    *digit ^= odd;
    return carries;
}

static ALWAYS_INLINE __m256i add_four(bit_counters *counters, const uint8_t *src)
{
    const __m256i first =
        add_two(&counters->digits[0], bits_of(counters, src), bits_of(counters, src + 32));
    const __m256i second =
        add_two(&counters->digits[0], bits_of(counters, src + 64), bits_of(counters, src + 96));
    return add_two(&counters->digits[1], first, second);
}

static ALWAYS_INLINE __m256i add_eight(bit_counters *counters, const uint8_t *src)
{
    const __m256i first = add_four(counters, src);
    return add_two(&counters->digits[2], first, add_four(counters, src + 128));
}

/* How many of the vector's bytes have their top bit set, after which each moves up by one. */
static ALWAYS_INLINE uint32_t take_tops(__m256i *bits)
{
    const uint32_t tops = (uint32_t)_mm_popcnt_u32((uint32_t)_mm256_movemask_epi8(*bits));
    *bits = _mm256_add_epi8(*bits, *bits);
    return tops;
}

/* Returns how many bytes it counted. */
static size_t count_group(uint32_t counts[256], const value_group *group, const uint8_t *tile,
                          size_t size)
{
    bit_counters counters = {load_row(group->by_nibble), load_row(group->bit_by_nibble), {{0}}};
    uint32_t totals[8] = {0};
    for (const uint8_t *const end = tile + size; tile < end; tile += BATCH_SIZE) {
        const __m256i first = add_eight(&counters, tile);
        __m256i sixteens =
            add_two(&counters.digits[3], first, add_eight(&counters, tile + BATCH_SIZE / 2));
#pragma GCC unroll 8
        for (size_t bit = 8; bit-- > 0;) {
            totals[bit] += take_tops(&sixteens);
        }
    }
    size_t counted = 0;
#pragma GCC unroll 8
    for (size_t bit = 8; bit-- > 0;) {
#pragma GCC unroll 4
        for (size_t digit = 4; digit-- > 0;) {
            totals[bit] = 2 * totals[bit] + take_tops(&counters.digits[digit]);
        }
        counts[group->by_bit[bit]] += totals[bit];
        counted += totals[bit];
    }
    return counted;
}

/* Bit i is set if src[i] is in one of the groups. */
static ALWAYS_INLINE uint64_t mark_common(const __m256i *by_nibble, size_t groups,
                                          const uint8_t *src)
{
    const __m256i bytes = _mm256_loadu_si256((const __m256i *)src);
    const __m256i nibbles = bytes & _mm256_set1_epi8(0x0F);
    __m256i found = _mm256_setzero_si256();
#pragma GCC unroll 6
    for (size_t group = 0; group < groups; group++) {
        found |= _mm256_cmpeq_epi8(bytes, _mm256_shuffle_epi8(by_nibble[group], nibbles));
    }
    return (uint32_t)_mm256_movemask_epi8(found);
}

static ALWAYS_INLINE void count_rare_of(uint32_t counts[256], const common_values *common,
                                        const uint8_t *tile, size_t size, size_t groups)
{
    __m256i by_nibble[MAX_GROUPS];
    for (size_t group = 0; group < groups; group++) {
        by_nibble[group] = load_row(common->groups[group].by_nibble);
    }
    for (const uint8_t *const end = tile + size; tile < end; tile += 64) {
        uint64_t places = ~(mark_common(by_nibble, groups, tile) |
                            mark_common(by_nibble, groups, tile + 32) << 32);
        /* How many there are is hard to predict, so the first few are counted with no branch. */
#pragma GCC unroll 3
        for (size_t i = 0; i < groups / 2 + groups / 4; i++, places &= places - 1) {
            counts[tile[(_tzcnt_u64(places) + (places == 0 ? i : 0)) % 64]] += places != 0;
        }
        for (; places != 0; places &= places - 1) {
            counts[tile[_tzcnt_u64(places)]]++;
        }
    }
}

static void count_rare(uint32_t counts[256], const common_values *common, const uint8_t *tile,
                       size_t size)
{
    if (common->count <= 2) {
        common->count == 1 ? count_rare_of(counts, common, tile, size, 1)
                           : count_rare_of(counts, common, tile, size, 2);
    } else if (common->count <= 4) {
        common->count == 3 ? count_rare_of(counts, common, tile, size, 3)
                           : count_rare_of(counts, common, tile, size, 4);
    } else {
        common->count == 5 ? count_rare_of(counts, common, tile, size, 5)
                           : count_rare_of(counts, common, tile, size, 6);
    }
}

void huff_avx2_count(uint32_t counts[256], const uint8_t *src, size_t size)
{
    enum { LEAST_SIZE = 4 * BATCH_SIZE };
    /* The opening is counted in a table, and shows which values are common. */
    size_t done = size < LEAST_SIZE
                      ? size
                      : size % BATCH_SIZE + (size < TILE_SIZE ? BATCH_SIZE : 2 * BATCH_SIZE);
    huff_portable_count(counts, src, done);
    common_values common;
    for (bool pays = done < size && find_common(&common, counts, done); pays && done < size;) {
        const size_t tile = min_size(size - done, TILE_SIZE);
        size_t rare = tile;
        for (size_t group = 0; group < common.count; group++) {
            rare -= count_group(counts, &common.groups[group], src + done, tile);
        }
        if (rare > 0) {
            count_rare(counts, &common, src + done, tile);
        }
        done += tile;
        pays = beats_table(common.count, rare, tile);
    }
    if (done < size) {
        uint32_t rest[256];
        huff_portable_count(rest, src + done, size - done);
        for (size_t byte = 0; byte < 256; byte++) {
            counts[byte] += rest[byte];
        }
    }
}
