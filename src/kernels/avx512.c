/* The kernels for AVX-512 with VBMI2: 64 symbols at a time. */
#include <immintrin.h>

#define VECTOR_SIZE 64
#define NARROWER(kernel) huff_avx2_##kernel
#include "kernels/avx512_map.h"
#include "kernels/vector_filter.h"
#include "kernels/vector_predictor.h"
#include "kernels/vector_sum.h"

static ALWAYS_INLINE vector vector_permute(vector table, vector indices)
{
    const __mmask64 in_range = _mm512_cmpge_epi8_mask((__m512i)indices, _mm512_setzero_si512());
    return (vector)_mm512_maskz_permutexvar_epi8(in_range, (__m512i)indices, (__m512i)table);
}

static ALWAYS_INLINE void vector_interleave(vector out[2], vector a, vector b)
{
    const vector alternate = vector_lanes() >> 1 | (vector_lanes() & 1) << 6;
    out[0] = permute_two(a, b, alternate);
    out[1] = permute_two(a, b, alternate + 32);
}

static ALWAYS_INLINE void vector_deinterleave(vector *even, vector *odd, vector a, vector b)
{
    *even = permute_two(a, b, vector_lanes() * 2);
    *odd = permute_two(a, b, vector_lanes() * 2 + 1);
}

static void translate(uint8_t *dst, const uint8_t *src, size_t size, const uint8_t map[256])
{
    const byte_map table = load_map(map);
    for (size_t i = 0; i < size; i += 64) {
        vector_store(dst + i, map_bytes(&table, vector_load(src + i)));
    }
}

static ALWAYS_INLINE void partition_sides(uint8_t *bits, uint8_t *left, uint8_t *right,
                                          const uint8_t *ranks, size_t size, uint8_t pivot,
                                          const uint8_t *wanted, bool has_left, bool has_right)
{
    const __m512i pivots = (__m512i)vector_of(pivot);
    size_t ones = 0;
    for (size_t i = 0; i < size; i += 64, bits += 8) {
        __builtin_prefetch(wanted + i, 0, 2);
        /* Compressing into a register, then storing, is far faster than compressing to memory. */
        const __m512i value = _mm512_loadu_si512(ranks + i);
        const __mmask64 mask = _mm512_cmpge_epu8_mask(value, pivots);
        store_le(bits, mask, 8);
        if (has_left) {
            _mm512_storeu_si512(left + i - ones,
                                _mm512_mask_compress_epi8(value, _knot_mask64(mask), value));
        }
        if (has_right) {
            _mm512_storeu_si512(right + ones, _mm512_mask_compress_epi8(value, mask, value));
        }
        ones += (size_t)_mm_popcnt_u64(mask);
    }
}

static void partition(uint8_t *bits, uint8_t *left, uint8_t *right, const uint8_t *ranks,
                      size_t size, uint8_t pivot, const uint8_t *wanted)
{
    FOR_SIDES(left, right, partition_sides, bits, left, right, ranks, size, pivot, wanted);
}

static size_t sift(uint8_t *bits, uint8_t *rest, const uint8_t *src, size_t size, uint8_t common)
{
    const __m512i commons = (__m512i)vector_of(common);
    size_t kept = 0;
    for (size_t i = 0; i < size; i += 64, bits += 8) {
        const __m512i value = _mm512_loadu_si512(src + i);
        const __mmask64 others = _mm512_cmpneq_epu8_mask(value, commons);
        store_le(bits, others, 8);
        _mm512_storeu_si512(rest + kept, _mm512_mask_compress_epi8(value, others, value));
        kept += (size_t)_mm_popcnt_u64(others);
    }
    return kept;
}

/* Eight fields take `width` bytes: this gives, for each byte of a word, its place among those. */
static ALWAYS_INLINE vector packed_places(uint32_t width)
{
    return (vector_lanes() >> 3) * (uint8_t)width + (vector_lanes() & 7);
}

static void pack(uint8_t *bits, const uint8_t *ranks, size_t size, uint32_t width, uint8_t first)
{
    const vector firsts = vector_of(first);
    if (width == 1) {
        for (size_t i = 0; i < size; i += 64, bits += 8) {
            store_le(bits, _mm512_cmpneq_epu8_mask(_mm512_loadu_si512(ranks + i), (__m512i)firsts),
                     8);
        }
        return;
    }
    if (width == 8) {
        memcpy(bits, ranks, size); /* With 256 leaves below, `first` is 0. */
        return;
    }
    const __m512i full = (__m512i)vector_of((uint8_t)((1U << width) - 1));
    const __m512i pair_weights = _mm512_set1_epi16((int16_t)(1 + (256 << width)));
    const __m512i quad_weights = _mm512_set1_epi32(1 + (65536 << 2 * width));
    const uint64_t low_half = ((uint64_t)1 << 4 * width) - 1;
    const __mmask64 used = (((uint64_t)1 << width) - 1) * 0x0101010101010101U;
    const __m512i gather = _mm512_maskz_compress_epi8(used, (__m512i)vector_lanes());
    for (size_t i = 0; i < size; i += 64, bits += 8 * width) {
        /* Multiply-adds join fields into pairs and fours, a shift into eights; then close up. */
        const __m512i fields = _mm512_min_epu8((__m512i)(vector_load(ranks + i) - firsts), full);
        const vector64 fours =
            (vector64)_mm512_madd_epi16(_mm512_maddubs_epi16(pair_weights, fields), quad_weights);
        const vector64 eights = (fours & low_half) | (fours >> (32 - 4 * width) & ~low_half);
        _mm512_storeu_si512(bits, _mm512_permutexvar_epi8(gather, (__m512i)eights));
    }
}

static ALWAYS_INLINE size_t count_full_fields(const uint8_t *bits, size_t size, size_t width)
{
    const size_t fields = fields_in_word(width);
    const size_t stride = fields * width / 8;
    const uint64_t lows = field_lows(width);
    const uint64_t tops = lows << (width - 1);
    __m512i sums = _mm512_setzero_si512();
#pragma GCC unroll 2
    for (; size >= 8 * fields; size -= 8 * fields, bits += 8 * stride) {
        vector64 words = (vector64)vector_load(bits);
        if (stride < 8) {
            words = (vector64)vector_permute((vector)words, packed_places((uint32_t)stride));
        }
        sums = _mm512_add_epi64(sums, _mm512_popcnt_epi64((__m512i)MARK_FULL(words, lows, tops)));
    }
    return (size_t)_mm512_reduce_add_epi64(sums) + count_full_in_words(bits, size, width);
}

static size_t count_full(const uint8_t *bits, size_t size, uint32_t width)
{
    return FOR_FIELD_WIDTH(width, count_full_fields, bits, size);
}

/* Spreads the bytes at src over the chosen lanes. */
static ALWAYS_INLINE __m512i expand_into(__m512i value, __mmask64 lanes, const uint8_t *src)
{
    __m512i bytes = _mm512_loadu_si512(src);
    __asm__("" : "+v"(bytes)); /* Keeps the load apart: expanding from memory is slower. */
    return _mm512_mask_expand_epi8(value, lanes, bytes);
}

static ALWAYS_INLINE void unpack_fields(uint8_t *dst, const uint8_t *bits, size_t size,
                                        uint32_t width, const uint8_t *symbols,
                                        const uint8_t *branch, bool has_branch)
{
    /* The table repeats, so the bits above a field need not be cleared to look it up. */
    const vector full = vector_of((uint8_t)((1U << width) - 1));
    const vector low = vector_permute(vector_load(symbols), vector_lanes() & full);
    const vector high = width == 7 ? vector_load(symbols + 64) : low;
    const __m512i spread = (__m512i)packed_places(width);
    const __m512i shifts = (__m512i)((vector_lanes() & 7) * (uint8_t)width);
    for (size_t i = 0; i < size; i += 64, bits += 8 * width) {
        /* Each word gets the bytes of its eight fields, and each byte then picks out its own. */
        const __m512i words = _mm512_permutexvar_epi8(spread, _mm512_loadu_si512(bits));
        const vector fields = (vector)_mm512_multishift_epi64_epi8(shifts, words);
        __m512i found = (__m512i)permute_two(low, high, fields);
        if (has_branch) {
            const __mmask64 lanes = _mm512_cmpeq_epi8_mask((__m512i)(fields & full), (__m512i)full);
            found = expand_into(found, lanes, branch);
            branch += _mm_popcnt_u64(lanes);
        }
        _mm512_storeu_si512(dst + i, found);
    }
}

static void unpack(uint8_t *dst, const uint8_t *bits, size_t size, uint32_t width,
                   const uint8_t *symbols, const uint8_t *branch)
{
    if (width == 8) {
        translate(dst, bits, size, symbols);
    } else if (width == 1) {
        const __m512i zeros = (__m512i)vector_of(symbols[0]);
        const __m512i ones = (__m512i)vector_of(symbols[1]);
        for (size_t i = 0; i < size; i += 64, bits += 8) {
            _mm512_storeu_si512(dst + i, _mm512_mask_blend_epi8(load_le(bits, 8), zeros, ones));
        }
    } else if (branch == NULL) {
        unpack_fields(dst, bits, size, width, symbols, NULL, false);
    } else {
        unpack_fields(dst, bits, size, width, symbols, branch, true);
    }
}

/* Straight from memory: a compiler would go through the register that it counts the bits in. */
static ALWAYS_INLINE __mmask64 load_mask(const uint8_t *bits)
{
    typedef struct word {
        uint8_t bytes[8];
    } word;
    __mmask64 lanes;
    __asm__("kmovq %1, %0" : "=k"(lanes) : "m"(*(const word *)bits));
    return lanes;
}

static ALWAYS_INLINE void merge_sides(uint8_t *dst, const uint8_t *bits, size_t size,
                                      merge_input left, merge_input right, const uint8_t *wanted,
                                      bool has_left, bool has_right)
{
    const __m512i leaf = (__m512i)vector_of(has_left ? right.symbol : left.symbol);
    size_t ones = 0;
#pragma GCC unroll 2
    for (size_t i = 0; i < size; i += 64, bits += 8, wanted += 32) {
        __builtin_prefetch(wanted);
        const __mmask64 lanes = load_mask(bits);
        __m512i value = leaf;
        if (has_left) {
            value = expand_into(value, _knot_mask64(lanes), left.bytes + i - ones);
        }
        if (has_right) {
            value = expand_into(value, lanes, right.bytes + ones);
        }
        _mm512_storeu_si512(dst + i, value);
        ones += (size_t)_mm_popcnt_u64(load_le(bits, 8));
    }
}

static void merge(uint8_t *dst, const uint8_t *bits, size_t size, merge_input left,
                  merge_input right, const uint8_t *wanted)
{
    FOR_SIDES(left.bytes, right.bytes, merge_sides, dst, bits, size, left, right, wanted);
}

const kernel_table huff_kernels_avx512 = {
    .name = "avx512",
    .steps = &huff_steps_avx512,
    .count = huff_avx512_count,
    .to_residuals = to_residuals,
    .from_residuals = from_residuals,
    .split_planes = split_planes,
    .join_planes = join_planes,
    .crc32 = huff_avx512_crc32,
    .split_floats = split_floats,
    .join_floats = join_floats,
    .split_changes = split_changes,
    .join_changes = join_changes,
    .weighted_sum = weighted_sum,
    .split_records = huff_avx2_split_records,
    .join_records = huff_avx2_join_records,
    .subtract_predictor = subtract_predictor,
    .add_predictor = add_predictor,
    .add_distances = huff_avx512_add_distances,
    .mark_anchors = huff_avx512_mark_anchors,
    .sift = sift,
    .translate = translate,
    .partition = partition,
    .pack = pack,
    .count_full = count_full,
    .unpack = unpack,
    .merge = merge,
};
