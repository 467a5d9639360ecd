/* CRC-32 with PCLMULQDQ, which every CPU with AVX2 has. */
#include <immintrin.h>

#define FOLD_SIZE 16
#define FOLD_WAYS 8
#include "kernels/vector_crc.h"

static ALWAYS_INLINE words multiply_halves(words value, words factors)
{
    return (words)(_mm_clmulepi64_si128((__m128i)value, (__m128i)factors, 0x00) ^
                   _mm_clmulepi64_si128((__m128i)value, (__m128i)factors, 0x11));
}

uint32_t huff_avx2_crc32(const uint8_t *src, size_t size)
{
    return fold_crc32(src, size, BY_16_BYTES, (fold_factors){0x33FFF533, 0x910EEEC1});
}
