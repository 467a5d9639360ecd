/* The kernels for 64-bit ARM. */
#include <arm_neon.h>

#define VECTOR_SIZE 16
#include "kernels/vector_filter.h"
#include "kernels/vector_trie.h"

static ALWAYS_INLINE vector vector_permute(vector table, vector indices)
{
    return (vector)vqtbl1q_u8((uint8x16_t)table, (uint8x16_t)indices);
}

static ALWAYS_INLINE void vector_interleave(vector out[2], vector a, vector b)
{
    out[0] = (vector)vzip1q_u8((uint8x16_t)a, (uint8x16_t)b);
    out[1] = (vector)vzip2q_u8((uint8x16_t)a, (uint8x16_t)b);
}

static ALWAYS_INLINE void vector_deinterleave(vector *even, vector *odd, vector a, vector b)
{
    *even = (vector)vuzp1q_u8((uint8x16_t)a, (uint8x16_t)b);
    *odd = (vector)vuzp2q_u8((uint8x16_t)a, (uint8x16_t)b);
}

/* Each lane that passes keeps its own bit, and the lanes of each half are added up. */
static ALWAYS_INLINE uint32_t vector_at_least(vector value, vector least)
{
    const vector own_bit = vector_of(1) << (vector_lanes() & 7);
    const uint8x16_t bits = (uint8x16_t)((vector)(value >= least) & own_bit);
    return vaddv_u8(vget_low_u8(bits)) | (uint32_t)vaddv_u8(vget_high_u8(bits)) << 8;
}

/* One instruction covers 64 entries, and leaves alone the lanes whose index is beyond them. */
static ALWAYS_INLINE vector vector_look_up(const uint8_t *table, size_t rows, vector indices)
{
    if (rows == 1) {
        return vector_permute(vector_load(table), indices);
    }
    uint8x16_t found = vqtbl4q_u8(vld1q_u8_x4(table), (uint8x16_t)indices);
#pragma GCC unroll 3
    for (size_t row = 4; row < rows; row += 4) {
        indices -= 64;
        found = vqtbx4q_u8(found, vld1q_u8_x4(table + 16 * row), (uint8x16_t)indices);
    }
    return (vector)found;
}

/* A population count would have to go through a vector register. */
static ALWAYS_INLINE size_t ones_in(uint32_t bits)
{
    return (size_t)huff_shuffles.ones[bits & 0xFF] + huff_shuffles.ones[bits >> 8];
}

static void translate(uint8_t *restrict dst, const uint8_t *src, size_t size,
                      const uint8_t map[256])
{
    for (size_t i = 0; i < size; i += 16) {
        vector_store(dst + i, vector_look_up(map, 16, vector_load(src + i)));
    }
}

const kernel_table huff_kernels_neon = {
    .name = "neon",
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
