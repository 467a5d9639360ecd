/*
 * Counting without a table of counters. 512 bytes are turned into one 512-bit mask for each value
 * of each pair of bits. The count of a byte is then the population of four masks ANDed together.
 */
#include <immintrin.h>
#include <stdalign.h>

#include "kernels/levels.h"

enum {
    BATCH_SIZE = 512,
    TILE_BATCHES = 8, /* The masks of a tile stay in the first-level cache. */
    TILE_SIZE = TILE_BATCHES * BATCH_SIZE,
    /* The sums have 16 bits in each of 8 lanes, and a lane sees an eighth of the bytes. */
    MOST_PER_ROUND = 256 * 1024,
    /* Roughly, in cycles for a batch. */
    ROW_PRICE = 26,
    SIFT_PRICE = 26,
    MASK_PRICE = 50,
    AND3 = 0x80,
    OR_WITH_AND = 0xF8,
    SELECT = 0xCA
};

/* pair[p][v] marks the bytes whose bits 2p and 2p+1 make the value v. */
typedef struct batch_masks {
    __m512i pair[4][4];
} batch_masks;

/* An 8 by 8 transposition of bits, in each byte position: afterwards, rows[b] holds every bit b. */
static ALWAYS_INLINE void transpose_bits(__m512i rows[8])
{
#pragma GCC unroll 3
    for (uint32_t span = 4; span > 0; span /= 2) {
        const __m512i keep = _mm512_set1_epi8((char)(span == 4 ? 0x0F : span == 2 ? 0x33 : 0x55));
#pragma GCC unroll 8
        for (uint32_t row = 0; row < 8; row++) {
            if ((row & span) == 0) {
                const __m512i a = rows[row];
                const __m512i b = rows[row + span];
                rows[row] = _mm512_ternarylogic_epi64(keep, a, _mm512_slli_epi64(b, span), SELECT);
                rows[row + span] =
                    _mm512_ternarylogic_epi64(keep, _mm512_srli_epi64(a, span), b, SELECT);
            }
        }
    }
}

/* A row is the 16 bytes with one high nibble. Returns a bit for each that occurs, if asked to. */
static ALWAYS_INLINE uint32_t make_masks(batch_masks *masks, const uint8_t *src, size_t batches,
                                         bool finds_rows)
{
    __m512i seen[16];
    for (size_t high = 0; high < 16; high++) {
        seen[high] = _mm512_setzero_si512();
    }
    for (size_t batch = 0; batch < batches; batch++, src += BATCH_SIZE) {
        __m512i rows[8];
        for (size_t row = 0; row < 8; row++) {
            rows[row] = _mm512_loadu_si512(src + 64 * row);
        }
        transpose_bits(rows);
        batch_masks made;
        for (size_t p = 0; p < 4; p++) {
            const __m512i low = rows[2 * p];
            const __m512i high = rows[2 * p + 1];
            made.pair[p][0] = _mm512_ternarylogic_epi64(low, high, high, 0x01); /* Neither. */
            made.pair[p][1] = _mm512_andnot_si512(high, low);
            made.pair[p][2] = _mm512_andnot_si512(low, high);
            made.pair[p][3] = _mm512_and_si512(low, high);
        }
#pragma GCC unroll 16
        for (size_t i = 0; i < 16; i++) {
            masks[batch].pair[i / 4][i % 4] = made.pair[i / 4][i % 4];
            seen[i] = _mm512_ternarylogic_epi64(seen[i], made.pair[3][i / 4], made.pair[2][i % 4],
                                                OR_WITH_AND);
        }
    }
    uint32_t present = 0;
    for (uint32_t high = 0; finds_rows && high < 16; high++) {
        present |= (uint32_t)(_mm512_test_epi64_mask(seen[high], seen[high]) != 0) << high;
    }
    return present;
}

/* Each lane of sums[q] holds those of 4q to 4q+3. */
static void count_row(__m512i sums[4], const batch_masks *masks, size_t batches, uint32_t high)
{
    __m512i counts[16];
    for (size_t low = 0; low < 16; low++) {
        counts[low] = _mm512_setzero_si512();
    }
    for (const batch_masks *batch = masks; batch < masks + batches; batch++) {
        const __m512i row = _mm512_and_si512(batch->pair[3][high / 4], batch->pair[2][high % 4]);
#pragma GCC unroll 16
        for (size_t low = 0; low < 16; low++) {
            const __m512i equal = _mm512_ternarylogic_epi64(batch->pair[1][low / 4], row,
                                                            batch->pair[0][low % 4], AND3);
            counts[low] = _mm512_add_epi64(counts[low], _mm512_popcnt_epi64(equal));
        }
    }
#pragma GCC unroll 16
    for (uint32_t low = 0; low < 16; low++) {
        sums[low / 4] =
            _mm512_add_epi64(sums[low / 4], _mm512_slli_epi64(counts[low], 16 * (low % 4)));
    }
}

/* Adds up the eight lanes of four counters. */
static void add_lanes(uint32_t counts[4], __m512i sums)
{
    const __m512i wide =
        _mm512_add_epi32(_mm512_cvtepu16_epi32(_mm512_castsi512_si256(sums)),
                         _mm512_cvtepu16_epi32(_mm512_extracti64x4_epi64(sums, 1)));
    const __m256i half =
        _mm256_add_epi32(_mm512_castsi512_si256(wide), _mm512_extracti64x4_epi64(wide, 1));
    const __m128i total =
        _mm_add_epi32(_mm256_castsi256_si128(half), _mm256_extracti128_si256(half, 1));
    _mm_storeu_si128((__m128i *)counts, _mm_add_epi32(total, _mm_loadu_si128((__m128i *)counts)));
}

typedef struct row_sums {
    __m512i of_row[16][4];
    uint32_t rows; /* A bit for each that is in use. */
} row_sums;

/* Counts the bytes in these rows or, given none, in all. */
static void count_tile(row_sums *sums, uint32_t rows, const uint8_t *src, size_t batches)
{
    batch_masks masks[TILE_BATCHES];
    rows |=
        rows == 0 ? make_masks(masks, src, batches, true) : make_masks(masks, src, batches, false);
    for (; rows != 0; rows &= rows - 1) {
        const uint32_t high = (uint32_t)__builtin_ctz(rows);
        if ((sums->rows >> high & 1) == 0) {
            memset(sums->of_row[high], 0, sizeof sums->of_row[high]);
            sums->rows |= 1U << high;
        }
        count_row(sums->of_row[high], masks, batches, high);
    }
}

/* Appends the bytes that are not in these rows, and returns the new end. */
static uint8_t *set_aside(uint8_t *rare, uint32_t rows, const uint8_t *src, size_t size)
{
    const __m512i is_rare = _mm512_broadcast_i32x4(_mm_movm_epi8((__mmask16)~rows));
#pragma GCC unroll 4
    for (size_t i = 0; i < size; i += 64) {
        const __m512i bytes = _mm512_loadu_si512(src + i);
        const __mmask64 lanes = _mm512_movepi8_mask(
            _mm512_shuffle_epi8(is_rare, _mm512_srli_epi16(bytes, 4) & _mm512_set1_epi8(0x0F)));
        _mm512_storeu_si512(rare, _mm512_mask_compress_epi8(bytes, lanes, bytes));
        rare += _mm_popcnt_u64(lanes);
    }
    return rare;
}

/*
 * Given busy rows, only they are counted in each tile, and the other bytes wait until they fill one
 * of their own. So do those after the last whole batch. Returns the rows that it met.
 */
static uint32_t count_round(uint32_t counts[256], uint32_t busy, const uint8_t *src, size_t size)
{
    row_sums sums;
    sums.rows = 0;
    alignas(64) uint8_t rare[2 * TILE_SIZE + 64];
    size_t waiting = size % BATCH_SIZE;
    size -= waiting;
    memcpy(rare, src + size, waiting);
    for (size_t done = 0; done < size; done += TILE_SIZE) {
        const size_t tile = min_size(size - done, TILE_SIZE);
        count_tile(&sums, busy, src + done, tile / BATCH_SIZE);
        if (busy != 0) {
            waiting = (size_t)(set_aside(rare + waiting, busy, src + done, tile) - rare);
        }
        if (waiting >= TILE_SIZE) {
            count_tile(&sums, 0, rare, TILE_BATCHES);
            waiting -= TILE_SIZE;
            memcpy(rare, rare + TILE_SIZE, waiting);
        }
    }
    /* Zeros fill the last batch, and are taken off again. */
    const size_t padding = round_up(waiting, BATCH_SIZE) - waiting;
    if (waiting > 0) {
        memset(rare + waiting, 0, padding);
        count_tile(&sums, 0, rare, (waiting + padding) / BATCH_SIZE);
    }
    for (uint32_t rows = sums.rows; rows != 0; rows &= rows - 1) {
        const size_t high = (size_t)__builtin_ctz(rows);
        for (size_t quarter = 0; quarter < 4; quarter++) {
            add_lanes(&counts[16 * high + 4 * quarter], sums.of_row[high][quarter]);
        }
    }
    counts[0] -= (uint32_t)padding;
    return sums.rows;
}

/* The rows worth counting in every tile, or 0 if setting the rest aside would not pay. */
static uint32_t busy_rows(const uint32_t counts[256], uint32_t met, size_t size)
{
    const size_t for_all = MASK_PRICE + (size_t)_mm_popcnt_u32(met) * ROW_PRICE;
    size_t price = (MASK_PRICE + SIFT_PRICE) * size;
    uint32_t busy = 0;
    for (size_t high = 0; high < 16; high++) {
        size_t in_row = 0;
        for (size_t low = 0; low < 16; low++) {
            in_row += counts[16 * high + low];
        }
        busy |= (uint32_t)(in_row * for_all >= size * ROW_PRICE) << high;
        price += min_size(in_row * for_all, size * ROW_PRICE);
    }
    return price < for_all * size ? busy : 0;
}

void huff_avx512_count(uint32_t counts[256], const uint8_t *src, size_t size)
{
    if (size < BATCH_SIZE) {
        huff_portable_count(counts, src, size);
        return;
    }
    /* The opening shows which rows are busy. */
    const size_t opening = size < 3 * TILE_SIZE ? size : TILE_SIZE;
    memset(counts, 0, 256 * sizeof *counts);
    const uint32_t met = count_round(counts, 0, src, opening);
    const uint32_t busy = opening < size ? busy_rows(counts, met, opening) : 0;
    for (size_t done = opening; done < size; done += MOST_PER_ROUND) {
        count_round(counts, busy, src + done, min_size(size - done, MOST_PER_ROUND));
    }
}
