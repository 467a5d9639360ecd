/* The CPU levels' tables, and the portable kernels that the others use for tails and gaps. */
#ifndef HUFF_KERNELS_LEVELS_H
#define HUFF_KERNELS_LEVELS_H

#include "common/bytes.h"
#include "kernels/kernels.h"

/*
 * A loop that is the first to touch a caller's memory asks for it this far ahead, as the hardware
 * stops at each page. That is at least a tile, so the lines also come in during a tile's other
 * passes.
 */
enum { FETCH_AHEAD = 6144 };

static ALWAYS_INLINE void fetch_ahead(const uint8_t *bytes, size_t size)
{
#pragma GCC unroll 8
    for (size_t done = 0; done < size; done += KERNEL_BATCH) {
        __builtin_prefetch(bytes + FETCH_AHEAD + done);
    }
}

extern const kernel_table huff_kernels_portable;
extern const kernel_table huff_kernels_avx2;
extern const kernel_table huff_kernels_avx512;
extern const kernel_table huff_kernels_neon;
extern const step_kernels huff_steps_portable;
extern const step_kernels huff_steps_avx2;
extern const step_kernels huff_steps_avx512;
extern const step_kernels huff_steps_neon;

void huff_avx2_count(uint32_t counts[256], const uint8_t *src, size_t size);
void huff_avx2_translate(uint8_t *dst, const uint8_t *src, size_t size, const uint8_t map[256]);
void huff_avx2_unpack(uint8_t *dst, const uint8_t *bits, size_t size, uint32_t width,
                      const uint8_t *symbols, const uint8_t *branch);
void huff_avx2_merge(uint8_t *dst, const uint8_t *bits, size_t size, merge_input left,
                     merge_input right, const uint8_t *wanted);
void huff_avx2_to_residuals(uint8_t *dst, const uint8_t *src, size_t size, element_transform how);
void huff_avx2_from_residuals(uint8_t *dst, const uint8_t *src, size_t size, element_transform how);
void huff_avx2_split_planes(uint8_t *const *planes, size_t count, const uint8_t *src, size_t size);
void huff_avx2_join_planes(uint8_t *dst, const uint8_t *const *planes, size_t count, size_t size);
void huff_avx2_split_floats(uint8_t *const *planes, size_t count, const uint8_t *src, size_t size,
                            bool big_endian);
void huff_avx2_join_floats(uint8_t *dst, const uint8_t *const *planes, size_t count, size_t size,
                           bool big_endian);
void huff_avx2_split_changes(uint8_t *const *planes, size_t count, const uint8_t *src,
                             const uint8_t *base, size_t size);
void huff_avx2_join_changes(uint8_t *dst, const uint8_t *const *planes, size_t count,
                            const uint8_t *base, size_t size);
uint32_t huff_avx2_weighted_sum(const uint8_t *src, size_t size);
uint32_t huff_avx2_crc32(const uint8_t *src, size_t size);
void huff_avx2_split_records(uint8_t *const *planes, size_t count, const uint8_t *src, size_t size);
void huff_avx2_join_records(uint8_t *dst, const uint8_t *const *planes, size_t count, size_t size);
void huff_avx2_subtract_predictor(uint8_t *lanes, const uint8_t *src, const uint8_t *predictor,
                                  size_t count, predictor_rule rule);
void huff_avx2_add_predictor(uint8_t *dst, const uint8_t *lanes, const uint8_t *predictor,
                             size_t count, predictor_rule rule);
void huff_avx2_narrow_split_records(uint8_t *const *planes, size_t count, const uint8_t *src,
                                    size_t size);
void huff_avx2_narrow_join_records(uint8_t *dst, const uint8_t *const *planes, size_t count,
                                   size_t size);
void huff_avx2_narrow_subtract_predictor(uint8_t *lanes, const uint8_t *src,
                                         const uint8_t *predictor, size_t count,
                                         predictor_rule rule);
void huff_avx2_narrow_add_predictor(uint8_t *dst, const uint8_t *lanes, const uint8_t *predictor,
                                    size_t count, predictor_rule rule);
void huff_avx2_add_distances(uint16_t *sums, const uint8_t *probe, const uint8_t *src, size_t lags);
void huff_avx2_mark_anchors(uint64_t *marks, const uint8_t *src, size_t words, uint16_t rate);
void huff_avx512_add_distances(uint16_t *sums, const uint8_t *probe, const uint8_t *src,
                               size_t lags);
void huff_avx512_mark_anchors(uint64_t *marks, const uint8_t *src, size_t words, uint16_t rate);
uint32_t huff_avx512_crc32(const uint8_t *src, size_t size);
void huff_avx512_count(uint32_t counts[256], const uint8_t *src, size_t size);
void huff_portable_count(uint32_t counts[256], const uint8_t *src, size_t size);
void huff_portable_to_residuals(uint8_t *dst, const uint8_t *src, size_t size,
                                element_transform how);
void huff_portable_from_residuals(uint8_t *dst, const uint8_t *src, size_t size,
                                  element_transform how);
void huff_portable_split_planes(uint8_t *const *planes, size_t count, const uint8_t *src,
                                size_t size);
void huff_portable_join_planes(uint8_t *dst, const uint8_t *const *planes, size_t count,
                               size_t size);
void huff_portable_split_floats(uint8_t *const *planes, size_t count, const uint8_t *src,
                                size_t size, bool big_endian);
void huff_portable_join_floats(uint8_t *dst, const uint8_t *const *planes, size_t count,
                               size_t size, bool big_endian);
void huff_portable_split_changes(uint8_t *const *planes, size_t count, const uint8_t *src,
                                 const uint8_t *base, size_t size);
void huff_portable_join_changes(uint8_t *dst, const uint8_t *const *planes, size_t count,
                                const uint8_t *base, size_t size);
uint32_t huff_neon_crc32(const uint8_t *src, size_t size);
uint32_t huff_portable_crc32(const uint8_t *src, size_t size);
void huff_portable_subtract_predictor(uint8_t *lanes, const uint8_t *src, const uint8_t *predictor,
                                      size_t count, predictor_rule rule);
void huff_portable_add_predictor(uint8_t *dst, const uint8_t *lanes, const uint8_t *predictor,
                                 size_t count, predictor_rule rule);
void huff_portable_add_distances(uint16_t *sums, const uint8_t *probe, const uint8_t *src,
                                 size_t lags);
void huff_portable_mark_anchors(uint64_t *marks, const uint8_t *src, size_t words, uint16_t rate);

/* Of the two pairs of bytes at a place, as numbers or as vectors of them. It is below 2^15. */
#define ANCHOR_HASH(first, second) (((first)*0x9E3B + (second)*0x6C85 + 0x8000) >> 1 & 0x7FFF)

/* As FOR_WIDTH, for every kind of predictor, and then every width. */
#define FOR_PREDICTOR(rule, loop, ...)                                                             \
    ((rule).kind == PREDICTOR_NONE                                                                 \
         ? FOR_ELEMENT_WIDTH((rule).width, loop, __VA_ARGS__, PREDICTOR_NONE)                      \
     : (rule).kind == PREDICTOR_LEVEL                                                              \
         ? FOR_ELEMENT_WIDTH((rule).width, loop, __VA_ARGS__, PREDICTOR_LEVEL)                     \
     : (rule).kind == PREDICTOR_SLOPE                                                              \
         ? FOR_ELEMENT_WIDTH((rule).width, loop, __VA_ARGS__, PREDICTOR_SLOPE)                     \
         : FOR_WIDTH((rule).width, loop, __VA_ARGS__, PREDICTOR_SMOOTH))

/* The same for every width of field. */
#define FOR_FIELD_WIDTH(width, loop, ...)                                                          \
    ((width) == 3   ? loop(__VA_ARGS__, 3)                                                         \
     : (width) == 5 ? loop(__VA_ARGS__, 5)                                                         \
     : (width) == 6 ? loop(__VA_ARGS__, 6)                                                         \
     : (width) == 7 ? loop(__VA_ARGS__, 7)                                                         \
                    : FOR_WIDTH(width, loop, __VA_ARGS__))

/* The same for the two sides of a partition or merge, of which at least one is present. */
#define FOR_SIDES(has_left, has_right, loop, ...)                                                  \
    (!(has_left)    ? loop(__VA_ARGS__, false, true)                                               \
     : !(has_right) ? loop(__VA_ARGS__, true, false)                                               \
                    : loop(__VA_ARGS__, true, true))

/* As many fields as fill a whole number of bytes in a word. */
static ALWAYS_INLINE size_t fields_in_word(size_t width)
{
    return 8 / width * 8;
}

/* Marks the lowest bit of each of those fields. */
static ALWAYS_INLINE uint64_t field_lows(size_t width)
{
    return (UINT64_MAX >> (64 - fields_in_word(width) * width)) / ((1U << width) - 1);
}

/*
 * Leaves one bit for each full field, in a word or a vector of words: adding 1 to a field's lower
 * bits carries into its top bit only if they are all set.
 */
#define MARK_FULL(words, lows, tops) ((((words) & ~(tops)) + (lows)) & (words) & (tops))

/* A word at a time. It is inline so that each level gets its own population count instruction. */
static ALWAYS_INLINE size_t count_full_in_words(const uint8_t *bits, size_t size, size_t width)
{
    const size_t fields = fields_in_word(width);
    const uint64_t lows = field_lows(width);
    const uint64_t tops = lows << (width - 1);
    size_t full = 0;
#pragma GCC unroll 4
    for (; size >= fields; size -= fields, bits += fields * width / 8) {
        const uint64_t word = load_le(bits, 8);
        full += (size_t)__builtin_popcountll(MARK_FULL(word, lows, tops));
    }
    const uint64_t last = load_le(bits, 8) & (((uint64_t)1 << size * width) - 1);
    return full + (size_t)__builtin_popcountll(MARK_FULL(last, lows, tops));
}

#endif
