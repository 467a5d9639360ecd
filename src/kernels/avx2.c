/* The kernels for AVX2. Its shuffles stay within 16 bytes, so the shared loops take that many. */
#include <immintrin.h>

#define VECTOR_SIZE 16
#define NARROWER(kernel) huff_portable_##kernel
#include "kernels/vector_classes.h"
#include "kernels/vector_predictor.h"
#include "kernels/vector_records.h"
#include "kernels/vector_trie.h"

static ALWAYS_INLINE vector vector_permute(vector table, vector indices)
{
    return (vector)_mm_shuffle_epi8((__m128i)table, (__m128i)indices);
}

static ALWAYS_INLINE void vector_interleave(vector out[2], vector a, vector b)
{
    out[0] = (vector)_mm_unpacklo_epi8((__m128i)a, (__m128i)b);
    out[1] = (vector)_mm_unpackhi_epi8((__m128i)a, (__m128i)b);
}

/* The rounded average of a rank and 255 - least is over 127 just when the rank is at least that. */
static ALWAYS_INLINE void mark_at_least(uint8_t *bits, const uint8_t *ranks, size_t size,
                                        uint8_t least)
{
    const __m256i complement = _mm256_set1_epi8((char)~least);
#pragma GCC unroll 4
    for (size_t i = 0; i < size; i += 32, bits += 4) {
        const __m256i value = _mm256_loadu_si256((const __m256i *)(ranks + i));
        store_le(bits, (uint32_t)_mm256_movemask_epi8(_mm256_avg_epu8(value, complement)), 4);
    }
}

static ALWAYS_INLINE uint64_t mark_others(const uint8_t *src, uint8_t common)
{
    const __m256i commons = _mm256_set1_epi8((char)common);
    const __m256i low = _mm256_cmpeq_epi8(_mm256_loadu_si256((const __m256i *)src), commons);
    const __m256i high = _mm256_cmpeq_epi8(_mm256_loadu_si256((const __m256i *)src + 1), commons);
    return ~((uint32_t)_mm256_movemask_epi8(low) | (uint64_t)(uint32_t)_mm256_movemask_epi8(high)
                                                       << 32);
}

static ALWAYS_INLINE void pack_fields(uint8_t *bits, const uint8_t *ranks, size_t size,
                                      uint32_t width, uint8_t first)
{
    const __m256i firsts = _mm256_set1_epi8((char)first);
    const __m256i full = _mm256_set1_epi8((char)((1U << width) - 1));
    const __m256i pair_weights = _mm256_set1_epi16((int16_t)(1 + (256 << width)));
    const __m256i quad_weights = _mm256_set1_epi32(1 + (65536 << 2 * width));
    const __m256i gaps = _mm256_set1_epi64x(32 - 4 * width); /* As 32-bit counts: gap, 0. */
    const vector second_word = (vector)(vector_lanes() >= (uint8_t)width);
    const __m256i gather = _mm256_broadcastsi128_si256(
        (__m128i)(vector_lanes() + (second_word & (uint8_t)(8 - width))));
    for (size_t i = 0; i < size; i += 32, bits += 4 * (size_t)width) {
        /* Multiply-adds join fields into pairs and fours, two shifts into eights; then close up. */
        const __m256i fields = _mm256_min_epu8(
            _mm256_sub_epi8(_mm256_loadu_si256((const __m256i *)(ranks + i)), firsts), full);
        const __m256i fours =
            _mm256_madd_epi16(_mm256_maddubs_epi16(pair_weights, fields), quad_weights);
        const __m256i eights = _mm256_srlv_epi64(_mm256_sllv_epi32(fours, gaps), gaps);
        const __m256i packed = _mm256_shuffle_epi8(eights, gather);
        vector_store(bits, (vector)_mm256_castsi256_si128(packed));
        vector_store(bits + 2 * (size_t)width, (vector)_mm256_extracti128_si256(packed, 1));
    }
}

static ALWAYS_INLINE size_t ones_in(uint32_t bits)
{
    return (size_t)_mm_popcnt_u64(bits);
}

/* For what the 32-byte loops leave. */

void huff_avx2_narrow_split_records(uint8_t *const *planes, size_t count, const uint8_t *src,
                                    size_t size)
{
    split_records(planes, count, src, size);
}

void huff_avx2_narrow_join_records(uint8_t *dst, const uint8_t *const *planes, size_t count,
                                   size_t size)
{
    join_records(dst, planes, count, size);
}

void huff_avx2_narrow_subtract_predictor(uint8_t *lanes, const uint8_t *src,
                                         const uint8_t *predictor, size_t count,
                                         predictor_rule rule)
{
    subtract_predictor(lanes, src, predictor, count, rule);
}

void huff_avx2_narrow_add_predictor(uint8_t *dst, const uint8_t *lanes, const uint8_t *predictor,
                                    size_t count, predictor_rule rule)
{
    add_predictor(dst, lanes, predictor, count, rule);
}

const kernel_table huff_kernels_avx2 = {
    .name = "avx2",
    .steps = &huff_steps_avx2,
    .count = huff_avx2_count,
    .to_residuals = huff_avx2_to_residuals,
    .from_residuals = huff_avx2_from_residuals,
    .split_planes = huff_avx2_split_planes,
    .join_planes = huff_avx2_join_planes,
    .crc32 = huff_avx2_crc32,
    .split_floats = huff_avx2_split_floats,
    .join_floats = huff_avx2_join_floats,
    .split_changes = huff_avx2_split_changes,
    .join_changes = huff_avx2_join_changes,
    .weighted_sum = huff_avx2_weighted_sum,
    .split_records = huff_avx2_split_records,
    .join_records = huff_avx2_join_records,
    .subtract_predictor = huff_avx2_subtract_predictor,
    .add_predictor = huff_avx2_add_predictor,
    .add_distances = huff_avx2_add_distances,
    .mark_anchors = huff_avx2_mark_anchors,
    .sift = sift,
    .translate = huff_avx2_translate,
    .partition = partition,
    .pack = pack,
    .count_full = count_full,
    .unpack = huff_avx2_unpack,
    .merge = huff_avx2_merge,
};
