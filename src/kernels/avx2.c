/* The kernels for AVX2. Its shuffles stay within 16 bytes, so most loops work on that many. */
#include <immintrin.h>

#define VECTOR_SIZE 16
#include "kernels/vector_filter.h"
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

static ALWAYS_INLINE void vector_deinterleave(vector *even, vector *odd, vector a, vector b)
{
    *even = (vector)_mm_packus_epi16((__m128i)((vector16)a & 0xFF), (__m128i)((vector16)b & 0xFF));
    *odd = (vector)_mm_packus_epi16((__m128i)((vector16)a >> 8), (__m128i)((vector16)b >> 8));
}

static ALWAYS_INLINE uint32_t vector_at_least(vector value, vector least)
{
    const __m128i larger = _mm_max_epu8((__m128i)value, (__m128i)least);
    return (uint32_t)_mm_movemask_epi8(_mm_cmpeq_epi8(larger, (__m128i)value));
}

/* A saturating addition pushes every index that is not in the row over 127, where it picks 0. */
enum { KEEP_ONE_ROW = 0x70 };

static ALWAYS_INLINE vector vector_look_up(const uint8_t *table, size_t rows, vector indices)
{
    if (rows == 1) {
        return vector_permute(vector_load(table), indices);
    }
    vector found = vector_of(0);
#pragma GCC unroll 16
    for (size_t row = 0; row < rows; row++, indices -= 16) {
        const __m128i in_row = _mm_adds_epu8((__m128i)indices, _mm_set1_epi8(KEEP_ONE_ROW));
        found |= vector_permute(vector_load(table + 16 * row), (vector)in_row);
    }
    return found;
}

static ALWAYS_INLINE size_t ones_in(uint32_t bits)
{
    return (size_t)_mm_popcnt_u64(bits);
}

/* As vector_look_up, but 32 bytes at a time, and without the rows that hold only zeros. */
static void translate(uint8_t *dst, const uint8_t *src, size_t size, const uint8_t map[256])
{
    __m256i entries[16];
    __m256i starts[16];
    size_t rows = 0;
    for (size_t start = 0; start < 256; start += 16) {
        const __m128i row = (__m128i)vector_load(map + start);
        entries[rows] = _mm256_broadcastsi128_si256(row);
        starts[rows] = _mm256_set1_epi8((char)start);
        rows += !_mm_testz_si128(row, row);
    }
    for (size_t i = 0; i < size; i += 64) {
        __m256i found[2] = {_mm256_setzero_si256(), _mm256_setzero_si256()};
        for (size_t row = 0; row < rows; row++) {
            for (size_t half = 0; half < 2; half++) {
                const __m256i bytes = _mm256_loadu_si256((const __m256i *)(src + i) + half);
                const __m256i in_row = _mm256_adds_epu8(_mm256_sub_epi8(bytes, starts[row]),
                                                        _mm256_set1_epi8(KEEP_ONE_ROW));
                found[half] |= _mm256_shuffle_epi8(entries[row], in_row);
            }
        }
        _mm256_storeu_si256((__m256i *)(dst + i), found[0]);
        _mm256_storeu_si256((__m256i *)(dst + i) + 1, found[1]);
    }
}

const kernel_table huff_kernels_avx2 = {
    .name = "avx2",
    .count = huff_portable_count,
    .count_ones = count_ones,
    .to_residuals = to_residuals,
    .from_residuals = from_residuals,
    .split_planes = split_planes,
    .join_planes = join_planes,
    .translate = translate,
    .partition = partition,
    .pack = pack,
    .unpack = unpack,
    .merge = merge,
};
