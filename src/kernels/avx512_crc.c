/* CRC-32 with VPCLMULQDQ, which every CPU with VBMI2 has. */
#include <immintrin.h>

#define FOLD_SIZE 64
#define FOLD_WAYS 4
#include "kernels/vector_crc.h"

static ALWAYS_INLINE words multiply_halves(words value, words factors)
{
    return (words)(_mm512_clmulepi64_epi128((__m512i)value, (__m512i)factors, 0x00) ^
                   _mm512_clmulepi64_epi128((__m512i)value, (__m512i)factors, 0x11));
}

uint32_t huff_avx512_crc32(const uint8_t *src, size_t size)
{
    return fold_crc32(src, size, (fold_factors){0x8F352D95, 0x1D9513D7},
                      (fold_factors){0xCE3371CB, 0xE95C1271});
}
