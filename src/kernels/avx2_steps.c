/* The step kernels for AVX2. */
#include <immintrin.h>

#define WITHOUT_SHUFFLES
#define VECTOR_SIZE 32
#include "kernels/field_moves.h"
#include "kernels/vector_multiples.h"
#include "kernels/vector_steps.h"

/* Packing works on each half alone, so the middle quarters then change places. */
static ALWAYS_INLINE vector even_bytes(vector a, vector b)
{
    const __m256i packed =
        _mm256_packus_epi16((__m256i)((vector16)a & 0xFF), (__m256i)((vector16)b & 0xFF));
    return (vector)_mm256_permute4x64_epi64(packed, _MM_SHUFFLE(3, 1, 2, 0));
}

static ALWAYS_INLINE uint64_t lane_bits(vector lanes)
{
    return (uint32_t)_mm256_movemask_epi8((__m256i)lanes);
}

const step_kernels huff_steps_avx2 = {
    .sift_elements = sift_elements,
    .spread_elements = spread_elements,
    .take_keys = take_keys,
    .deal_classes = huff_narrow_deal_classes,
    .merge_classes = huff_avx2_merge_classes,
    .gather_field = gather_field,
    .scatter_field = scatter_field,
    .to_multiples = to_multiples,
    .from_multiples = from_multiples,
};
