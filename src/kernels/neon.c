/* The kernels for 64-bit ARM. */
#include <arm_neon.h>

#define VECTOR_SIZE 16
#define NARROWER(kernel) huff_portable_##kernel
#include "kernels/vector_classes.h"
#include "kernels/vector_filter.h"
#include "kernels/vector_predictor.h"
#include "kernels/vector_records.h"
#include "kernels/vector_sum.h"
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

/* Each lane that passes keeps its own bit, and three rounds of adding neighbours gather them. */
static ALWAYS_INLINE void mark_at_least(uint8_t *bits, const uint8_t *ranks, size_t size,
                                        uint8_t least)
{
    const vector own_bit = vector_of(1) << (vector_lanes() & 7);
    for (size_t i = 0; i < size; i += 64, bits += 8) {
        uint8x16_t kept[4];
        for (size_t part = 0; part < 4; part++) {
            kept[part] =
                (uint8x16_t)((vector)(vector_load(ranks + i + 16 * part) >= least) & own_bit);
        }
        const uint8x16_t fours =
            vpaddq_u8(vpaddq_u8(kept[0], kept[1]), vpaddq_u8(kept[2], kept[3]));
        vst1_u8(bits, vget_low_u8(vpaddq_u8(fours, fours)));
    }
}

static ALWAYS_INLINE uint64_t mark_others(const uint8_t *src, uint8_t common)
{
    uint8_t changes[KERNEL_BATCH];
    uint8_t bits[KERNEL_BATCH / 8];
    for (size_t i = 0; i < KERNEL_BATCH; i += 16) {
        vector_store(changes + i, vector_load(src + i) ^ common);
    }
    mark_at_least(bits, changes, KERNEL_BATCH, 1);
    return load_le(bits, 8);
}

/* Each byte of the probe is held against 16 places at once. */
static void add_distances(uint16_t *sums, const uint8_t *probe, const uint8_t *src, size_t lags)
{
    for (size_t lag = 0; lag < lags; lag += LAG_BATCH) {
        uint16x8_t low = vld1q_u16(sums + lag);
        uint16x8_t high = vld1q_u16(sums + lag + 8);
#pragma GCC unroll 16
        for (size_t i = 0; i < PROBE_SIZE; i++) {
            const uint8x16_t places = vld1q_u8(src + lag + i);
            const uint8x16_t byte = vdupq_n_u8(probe[i]);
            low = vabal_u8(low, vget_low_u8(places), vget_low_u8(byte));
            high = vabal_high_u8(high, places, byte);
        }
        vst1q_u16(sums + lag, low);
        vst1q_u16(sums + lag + 8, high);
    }
}

static ALWAYS_INLINE void pack_fields(uint8_t *bits, const uint8_t *ranks, size_t size,
                                      uint32_t width, uint8_t first)
{
    for (size_t i = 0; i < size; i += 16, bits += 2 * (size_t)width) {
        const vector16 ones = (vector16)vminq_u8((uint8x16_t)(vector_load(ranks + i) - first),
                                                 vdupq_n_u8((uint8_t)((1U << width) - 1)));
        /* Close the gaps between neighbouring bytes, then pairs, then fours. */
        const vector32 twos = (vector32)((ones & 0xFF) | ones >> 8 << (uint16_t)width);
        const vector64 fours = (vector64)((twos & 0xFFFF) | twos >> 16 << 2 * width);
        const vector64 eights = (fours & 0xFFFFFFFF) | fours >> 32 << 4 * width;
        store_le(bits, eights[0], 8);
        store_le(bits + width, eights[1], 8);
    }
}

/* In 16 * `rows` entries. One instruction covers 64, and leaves alone the lanes beyond them. */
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

/* For fields of 1, 2 or 4 bits: each byte becomes its two halves, until it holds one field. */
static ALWAYS_INLINE void unpack_by_halving(uint8_t *restrict dst, const uint8_t *bits, size_t size,
                                            const uint8_t *symbols, size_t width)
{
    const vector table = vector_load(symbols);
    for (size_t i = 0; i < size; i += KERNEL_BATCH, bits += 8 * width) {
        vector parts[4] = {vector_load(bits)};
        if (width == 4) {
            parts[1] = vector_load(bits + 16);
        }
#pragma GCC unroll 3
        for (size_t half = 4; half >= width; half /= 2) {
            const uint8_t low = (uint8_t)((1U << half) - 1);
            const vector first = parts[0];
            const vector second = parts[1];
            vector_interleave(&parts[0], first & low, first >> (uint8_t)half);
            vector_interleave(&parts[2], second & low, second >> (uint8_t)half);
        }
#pragma GCC unroll 4
        for (size_t part = 0; part < 4; part++) {
            vector_store(dst + i + 16 * part, vector_permute(table, parts[part]));
        }
    }
}

/* Gives the lanes that are 255 in `chosen` the next bytes at *branch, and moves that on. */
static ALWAYS_INLINE vector take_from(const uint8_t **branch, vector chosen, vector others)
{
    /* Running sums of the 255s: the complement of a chosen lane's is its place among them. */
    const uint8x16_t zero = vdupq_n_u8(0);
    vector sums = chosen + (vector)vextq_u8(zero, (uint8x16_t)chosen, 15);
    sums += (vector)vextq_u8(zero, (uint8x16_t)sums, 14);
    sums += (vector)vextq_u8(zero, (uint8x16_t)sums, 12);
    sums += (vector)vextq_u8(zero, (uint8x16_t)sums, 8);
    const uint8x16_t bytes = vld1q_u8(*branch);
    *branch += (uint8_t)-sums[15];
    return (vector)vqtbx1q_u8((uint8x16_t)others, bytes, (uint8x16_t) ~(sums & chosen));
}

static ALWAYS_INLINE void unpack_fields(uint8_t *restrict dst, const uint8_t *bits, size_t size,
                                        const uint8_t *symbols, const uint8_t *branch,
                                        bool has_branch, size_t width)
{
    if (4 % width == 0 && !has_branch) {
        unpack_by_halving(dst, bits, size, symbols, width);
        return;
    }
    /*
     * Each 16-bit lane takes the two bytes that hold one field, and a multiplication moves the
     * field to its top byte. Even fields and odd fields have a vector each.
     */
    vector places[2];
    vector16 factors[2];
    for (size_t field = 0; field < 16; field++) {
        const size_t bit = field * width;
        places[field % 2][field / 2 * 2] = (uint8_t)(bit / 8);
        places[field % 2][field / 2 * 2 + 1] = (uint8_t)min_size(bit / 8 + 1, 15);
        factors[field % 2][field / 2] = (uint16_t)(256 >> bit % 8);
    }
    const uint8_t full = (uint8_t)((1U << width) - 1);
#pragma GCC unroll 2
    for (size_t i = 0; i < size; i += 16, bits += 2 * width) {
        const vector packed = vector_load(bits);
        const vector16 even = (vector16)vector_permute(packed, places[0]) * factors[0];
        const vector16 odd = (vector16)vector_permute(packed, places[1]) * factors[1];
        const vector fields = (vector)(even >> 8 | (odd & 0xFF00)) & full;
        const vector found = vector_look_up(symbols, ((1U << width) + 15) / 16, fields);
        vector_store(dst + i,
                     has_branch ? take_from(&branch, (vector)(fields == full), found) : found);
    }
}

static void unpack(uint8_t *dst, const uint8_t *bits, size_t size, uint32_t width,
                   const uint8_t *symbols, const uint8_t *branch)
{
    if (branch == NULL) {
        FOR_FIELD_WIDTH(width, unpack_fields, dst, bits, size, symbols, NULL, false);
    } else {
        FOR_FIELD_WIDTH(width, unpack_fields, dst, bits, size, symbols, branch, true);
    }
}

static ALWAYS_INLINE void merge_sides(uint8_t *dst, const uint8_t *bits, size_t size,
                                      merge_input left, merge_input right, const uint8_t *wanted,
                                      bool has_left, bool has_right)
{
    for (const uint8_t *const end = dst + size; dst < end; wanted += KERNEL_BATCH / 2) {
        __builtin_prefetch(wanted);
#pragma GCC unroll 4
        for (size_t part = 0; part < KERNEL_BATCH / 16; part++, dst += 16, bits += 2) {
            /* The indices pick the right side's bytes, and their complements the left side's. */
            const vector indices = vector_load(huff_shuffles.merge_low[bits[0]]) +
                                   vector_load(huff_shuffles.merge_high[bits[1]]);
            const size_t ones = ones_in((uint32_t)load_le(bits, 2));
            vector lefts = vector_of(left.symbol);
            vector rights = vector_of(right.symbol);
            if (has_left) {
                lefts = vector_load(left.bytes);
                left.bytes += 16 - ones;
            }
            if (has_right) {
                rights = vector_load(right.bytes);
                right.bytes += ones;
            }
            vector_store(dst, vector_permute(lefts, ~indices) | vector_permute(rights, indices));
        }
    }
}

static void merge(uint8_t *dst, const uint8_t *bits, size_t size, merge_input left,
                  merge_input right, const uint8_t *wanted)
{
    FOR_SIDES(left.bytes, right.bytes, merge_sides, dst, bits, size, left, right, wanted);
}

const kernel_table huff_kernels_neon = {
    .name = "neon",
    .steps = &huff_steps_neon,
    .count = huff_portable_count,
    .to_residuals = to_residuals,
    .from_residuals = from_residuals,
    .split_planes = split_planes,
    .join_planes = join_planes,
    .crc32 = huff_neon_crc32,
    .split_floats = split_floats,
    .join_floats = join_floats,
    .split_changes = split_changes,
    .join_changes = join_changes,
    .weighted_sum = weighted_sum,
    .split_records = split_records,
    .join_records = join_records,
    .subtract_predictor = subtract_predictor,
    .add_predictor = add_predictor,
    .add_distances = add_distances,
    .mark_anchors = huff_portable_mark_anchors,
    .sift = sift,
    .translate = translate,
    .partition = partition,
    .pack = pack,
    .count_full = count_full,
    .unpack = unpack,
    .merge = merge,
};
