/* The step kernels for AVX-512 with VBMI2. */
#include <immintrin.h>

#define WITHOUT_SHUFFLES
#define VECTOR_SIZE 64
#define PLACES_AT_ONCE 64
#include "kernels/avx512_map.h"
#include "kernels/field_moves.h"
#include "kernels/vector_multiples.h"
#include "kernels/vector_steps.h"

static ALWAYS_INLINE vector even_bytes(vector a, vector b)
{
    return (vector)_mm512_permutex2var_epi8((__m512i)a, (__m512i)(vector_lanes() * 2), (__m512i)b);
}

static ALWAYS_INLINE uint64_t sift_batch(uint8_t **rest, const uint8_t *src, vector commons,
                                         size_t width)
{
    uint64_t marks = 0;
#pragma GCC unroll 8
    for (size_t i = 0; i < width; i++) {
        const __m512i value = _mm512_loadu_si512(src + i * VECTOR_SIZE);
        const uint32_t others = width == 2   ? _mm512_cmpneq_epi16_mask(value, (__m512i)commons)
                                : width == 4 ? _mm512_cmpneq_epi32_mask(value, (__m512i)commons)
                                             : _mm512_cmpneq_epi64_mask(value, (__m512i)commons);
        _mm512_storeu_si512(
            *rest, width == 2   ? _mm512_mask_compress_epi16(value, others, value)
                   : width == 4 ? _mm512_mask_compress_epi32(value, (__mmask16)others, value)
                                : _mm512_mask_compress_epi64(value, (__mmask8)others, value));
        *rest += (size_t)_mm_popcnt_u32(others) * width;
        marks |= (uint64_t)others << i * (VECTOR_SIZE / width);
    }
    return marks;
}

static ALWAYS_INLINE size_t spread_batches(uint8_t *dst, const uint8_t *bits, const uint8_t *rest,
                                           size_t count, uint64_t common, size_t width)
{
    const __m512i commons = (__m512i)every_element(common, width);
    size_t used = 0;
    for (size_t done = 0; done < count * width; done += VECTOR_SIZE, bits += 8 / width) {
        /* The load is masked, since the rest may end where the output does. */
        const uint32_t others = (uint32_t)load_le(bits, 8 / width);
        const uint32_t size = (uint32_t)_mm_popcnt_u32(others) * (uint32_t)width;
        const __m512i value = _mm512_maskz_loadu_epi8(_bzhi_u64(UINT64_MAX, size), rest + used);
        _mm512_storeu_si512(
            dst + done, width == 2   ? _mm512_mask_expand_epi16(commons, others, value)
                        : width == 4 ? _mm512_mask_expand_epi32(commons, (__mmask16)others, value)
                                     : _mm512_mask_expand_epi64(commons, (__mmask8)others, value));
        used += size;
    }
    return used / width;
}

/* Each class's next places, counted upward, are spread over the lanes of its records. */
static uint64_t find_places(uint16_t *found, const uint8_t *keys, size_t count,
                            const uint8_t *class_shifts, uint64_t places)
{
    const __m512i upward = _mm512_cvtepu8_epi16(_mm512_castsi512_si256((__m512i)vector_lanes()));
    const byte_map map = load_map(class_shifts);
    for (size_t done = 0; done < count; done += VECTOR_SIZE) {
        const __m512i shifts = (__m512i)map_bytes(&map, vector_load(keys + done));
        __m512i halves[2] = {upward, upward};
#pragma GCC unroll 4
        for (uint32_t shift = 0; shift < 16 * MAX_CLASSES; shift += 16) {
            const uint64_t members = _mm512_cmpeq_epi8_mask(shifts, _mm512_set1_epi8((char)shift));
#pragma GCC unroll 2
            for (size_t half = 0; half < 2; half++) {
                const uint32_t lanes = (uint32_t)(members >> 32 * half);
                const __m512i next = _mm512_set1_epi16((int16_t)(places >> shift));
                halves[half] =
                    _mm512_mask_expand_epi16(halves[half], lanes, _mm512_add_epi16(upward, next));
                places += (uint64_t)_mm_popcnt_u32(lanes) << shift;
            }
        }
        memcpy(found + done, halves, sizeof halves);
    }
    return places;
}

/* The lanes whose keys belong to a class above this one. */
static ALWAYS_INLINE __mmask64 above_class(__m512i keys, class_cuts cuts, size_t which,
                                           size_t classes)
{
    return which + 1 < classes
               ? _mm512_cmpge_epu8_mask(keys, (__m512i)vector_of(cuts.least[which + 1]))
               : 0;
}

static ALWAYS_INLINE void deal_classes_of(uint8_t *next[MAX_CLASSES], const uint8_t *src,
                                          const uint8_t *keys, size_t size, class_cuts cuts,
                                          size_t classes)
{
    uint8_t *to[MAX_CLASSES];
    memcpy(to, next, classes * sizeof *to);
    for (size_t done = 0; done < size; done += VECTOR_SIZE) {
        const __m512i batch = _mm512_loadu_si512(keys + done);
        const __m512i value = _mm512_loadu_si512(src + done);
        __mmask64 from_here_up = UINT64_MAX;
#pragma GCC unroll 4
        for (size_t which = 0; which < classes; which++) {
            const __mmask64 above = above_class(batch, cuts, which, classes);
            const __mmask64 members = from_here_up ^ above;
            from_here_up = above;
            _mm512_storeu_si512(to[which], _mm512_mask_compress_epi8(value, members, value));
            to[which] += _mm_popcnt_u64(members);
        }
    }
    memcpy(next, to, classes * sizeof *to);
}

static void deal_classes(uint8_t *next[MAX_CLASSES], const uint8_t *src, const uint8_t *keys,
                         size_t size, class_cuts cuts)
{
    const size_t whole = size - size % VECTOR_SIZE;
    FOR_CLASSES(cuts.count, deal_classes_of, next, src, keys, whole, cuts);
    huff_steps_portable.deal_classes(next, src + whole, keys + whole, size - whole, cuts);
}

static ALWAYS_INLINE void merge_classes_of(uint8_t *dst, const uint8_t *keys, size_t size,
                                           class_cuts cuts, const uint8_t *next[MAX_CLASSES],
                                           size_t classes)
{
    const uint8_t *from[MAX_CLASSES];
    memcpy(from, next, classes * sizeof *from);
    for (size_t done = 0; done < size; done += VECTOR_SIZE) {
        const __m512i batch = _mm512_loadu_si512(keys + done);
        __m512i merged = batch;
        __mmask64 from_here_up = UINT64_MAX;
#pragma GCC unroll 4
        for (size_t which = 0; which < classes; which++) {
            const __mmask64 above = above_class(batch, cuts, which, classes);
            const __mmask64 members = from_here_up ^ above;
            from_here_up = above;
            __m512i bytes = _mm512_loadu_si512(from[which]);
            __asm__("" : "+v"(bytes)); /* Keeps the load apart: expanding from memory is slower. */
            merged = _mm512_mask_expand_epi8(merged, members, bytes);
            from[which] += _mm_popcnt_u64(members);
        }
        _mm512_storeu_si512(dst + done, merged);
    }
    memcpy(next, from, classes * sizeof *from);
}

static void merge_classes(uint8_t *dst, const uint8_t *keys, size_t size, class_cuts cuts,
                          const uint8_t *next[MAX_CLASSES])
{
    const size_t whole = size - size % VECTOR_SIZE;
    FOR_CLASSES(cuts.count, merge_classes_of, dst, keys, whole, cuts, next);
    huff_steps_portable.merge_classes(dst + whole, keys + whole, size - whole, cuts, next);
}

const step_kernels huff_steps_avx512 = {
    .sift_elements = sift_elements,
    .spread_elements = spread_elements,
    .take_keys = take_keys,
    .deal_classes = deal_classes,
    .merge_classes = merge_classes,
    .gather_field = gather_field,
    .scatter_field = scatter_field,
    .to_multiples = to_multiples,
    .from_multiples = from_multiples,
};
