/* The filter kernels for AVX2, on two spans of 16 bytes at once. */
#include <immintrin.h>

#define VECTOR_SIZE 32
#define SPAN_SIZE 16
#include "kernels/vector_filter.h"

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

static ALWAYS_INLINE void store_spans(uint8_t *dst, size_t gap, vector value)
{
    _mm256_storeu2_m128i((__m128i *)(dst + gap), (__m128i *)dst, (__m256i)value);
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
