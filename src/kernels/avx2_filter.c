/* The filter kernels for AVX2, on two spans of 16 bytes at once. */
#include <immintrin.h>

#define VECTOR_SIZE 32
#define SPAN_SIZE 16
#define NARROWER(kernel) huff_avx2_narrow_##kernel
#include "kernels/vector_filter.h"
#include "kernels/vector_predictor.h"
#include "kernels/vector_records.h"
#include "kernels/vector_sum.h"

static ALWAYS_INLINE vector vector_permute(vector table, vector indices)
{
    return (vector)_mm256_shuffle_epi8((__m256i)table, (__m256i)indices);
}

static ALWAYS_INLINE void vector_interleave(vector out[2], vector a, vector b)
{
    out[0] = (vector)_mm256_unpacklo_epi8((__m256i)a, (__m256i)b);
    out[1] = (vector)_mm256_unpackhi_epi8((__m256i)a, (__m256i)b);
}

static ALWAYS_INLINE void vector_deinterleave(vector *even, vector *odd, vector a, vector b)
{
    *even =
        (vector)_mm256_packus_epi16((__m256i)((vector16)a & 0xFF), (__m256i)((vector16)b & 0xFF));
    *odd = (vector)_mm256_packus_epi16((__m256i)((vector16)a >> 8), (__m256i)((vector16)b >> 8));
}

static ALWAYS_INLINE vector load_spans(const uint8_t *src, size_t gap)
{
    return (vector)_mm256_loadu2_m128i((const __m128i *)(src + gap), (const __m128i *)src);
}

static ALWAYS_INLINE void store_span(uint8_t *dst, vector value, size_t span)
{
    _mm_storeu_si128((__m128i *)dst, span == 0 ? _mm256_castsi256_si128((__m256i)value)
                                               : _mm256_extracti128_si256((__m256i)value, 1));
}

static ALWAYS_INLINE vector same_spans(vector a, vector b, bool are_last)
{
    return (vector)(are_last ? _mm256_permute2x128_si256((__m256i)a, (__m256i)b, 0x31)
                             : _mm256_inserti128_si256((__m256i)a,
                                                       _mm256_castsi256_si128((__m256i)b), 1));
}

static ALWAYS_INLINE vector first_span_moved_up(vector value)
{
    return (vector)_mm256_permute2x128_si256((__m256i)value, (__m256i)value, 0x08);
}

static ALWAYS_INLINE vector last_span_in_both(vector value)
{
    return (vector)_mm256_permute2x128_si256((__m256i)value, (__m256i)value, 0x11);
}

void huff_avx2_to_residuals(uint8_t *dst, const uint8_t *src, size_t size, element_transform how)
{
    to_residuals(dst, src, size, how);
}

void huff_avx2_from_residuals(uint8_t *dst, const uint8_t *src, size_t size, element_transform how)
{
    from_residuals(dst, src, size, how);
}

void huff_avx2_split_planes(uint8_t *const *planes, size_t count, const uint8_t *src, size_t size)
{
    split_planes(planes, count, src, size);
}

void huff_avx2_join_planes(uint8_t *dst, const uint8_t *const *planes, size_t count, size_t size)
{
    join_planes(dst, planes, count, size);
}

void huff_avx2_split_floats(uint8_t *const *planes, size_t count, const uint8_t *src, size_t size,
                            bool big_endian)
{
    split_floats(planes, count, src, size, big_endian);
}

void huff_avx2_join_floats(uint8_t *dst, const uint8_t *const *planes, size_t count, size_t size,
                           bool big_endian)
{
    join_floats(dst, planes, count, size, big_endian);
}

void huff_avx2_split_changes(uint8_t *const *planes, size_t count, const uint8_t *src,
                             const uint8_t *base, size_t size)
{
    split_changes(planes, count, src, base, size);
}

void huff_avx2_join_changes(uint8_t *dst, const uint8_t *const *planes, size_t count,
                            const uint8_t *base, size_t size)
{
    join_changes(dst, planes, count, base, size);
}

uint32_t huff_avx2_weighted_sum(const uint8_t *src, size_t size)
{
    return weighted_sum(src, size);
}

/* The AVX-512 level uses the rest too. */

void huff_avx2_split_records(uint8_t *const *planes, size_t count, const uint8_t *src, size_t size)
{
    records_in_vectors(size, count) > 0 ? split_records(planes, count, src, size)
                                        : huff_avx2_narrow_split_records(planes, count, src, size);
}

void huff_avx2_join_records(uint8_t *dst, const uint8_t *const *planes, size_t count, size_t size)
{
    records_in_vectors(size, count) > 0 ? join_records(dst, planes, count, size)
                                        : huff_avx2_narrow_join_records(dst, planes, count, size);
}

void huff_avx2_subtract_predictor(uint8_t *lanes, const uint8_t *src, const uint8_t *predictor,
                                  size_t count, predictor_rule rule)
{
    subtract_predictor(lanes, src, predictor, count, rule);
}

void huff_avx2_add_predictor(uint8_t *dst, const uint8_t *lanes, const uint8_t *predictor,
                             size_t count, predictor_rule rule)
{
    add_predictor(dst, lanes, predictor, count, rule);
}
