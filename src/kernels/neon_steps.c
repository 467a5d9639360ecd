/* The step kernels for 64-bit ARM. */
#include <arm_neon.h>

#define WITHOUT_SHUFFLES
#define VECTOR_SIZE 16
#include "kernels/field_moves.h"
#include "kernels/vector_multiples.h"
#include "kernels/vector_steps.h"

static ALWAYS_INLINE vector even_bytes(vector a, vector b)
{
    return (vector)vuzp1q_u8((uint8x16_t)a, (uint8x16_t)b);
}

/* Each lane keeps its own bit, and each half adds its lanes up. */
static ALWAYS_INLINE uint64_t lane_bits(vector lanes)
{
    const uint8x16_t kept = (uint8x16_t)(lanes & vector_of(1) << (vector_lanes() & 7));
    return vaddv_u8(vget_low_u8(kept)) | (uint64_t)vaddv_u8(vget_high_u8(kept)) << 8;
}

const step_kernels huff_steps_neon = {
    .sift_elements = sift_elements,
    .spread_elements = spread_elements,
    .take_keys = take_keys,
    .deal_classes = huff_narrow_deal_classes,
    .merge_classes = huff_neon_merge_classes,
    .gather_field = gather_field,
    .scatter_field = scatter_field,
    .to_multiples = to_multiples,
    .from_multiples = from_multiples,
};
