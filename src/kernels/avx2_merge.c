/*
 * Merging 32 symbols at a time with AVX2, whose shuffles stay within 16 bytes. Each side is loaded
 * so that the vector's middle is where that side stands after the batch's first 16 symbols. The low
 * half then ends with all that those symbols take, and the high half starts with all the rest.
 */
#include <immintrin.h>

#include "kernels/step_levels.h"

enum { BATCH = 32, BATCHES = 4, FROM_LEFT = 0x80 };

/* A bit's place among the set bits, counted back from its nibble's end, and its side. */
#define PLACE(nibble, bit)                                                                         \
    (char)(((nibble) >> (bit)&1 ? 0 : FROM_LEFT) - __builtin_popcount((nibble) >> (bit)))
#define ONES(nibble, unused) (char)__builtin_popcount(nibble)
#define BY_NIBBLE(f, x)                                                                            \
    _mm256_broadcastsi128_si256(_mm_setr_epi8(                                                     \
        f(0, x), f(1, x), f(2, x), f(3, x), f(4, x), f(5, x), f(6, x), f(7, x), f(8, x), f(9, x),  \
        f(10, x), f(11, x), f(12, x), f(13, x), f(14, x), f(15, x)))

/*
 * For the next 128 bits: each lane gets the place, in its half of the right side's vector, of the
 * next byte on that side, plus FROM_LEFT if its bit is clear.
 */
static ALWAYS_INLINE void find_places(__m256i places[BATCHES], const uint8_t *bits)
{
    /* A nibble in each byte: the low half has every batch's first four, the high half its last. */
    const __m256i bytes = _mm256_shuffle_epi8(
        _mm256_broadcastsi128_si256(_mm_loadu_si128((const __m128i *)bits)),
        _mm256_setr_epi8(0, -1, 1, -1, 4, -1, 5, -1, 8, -1, 9, -1, 12, -1, 13, -1, 2, -1, 3, -1, 6,
                         -1, 7, -1, 10, -1, 11, -1, 14, -1, 15, -1));
    const __m256i nibbles = (bytes | _mm256_slli_epi16(bytes, 4)) & _mm256_set1_epi8(0x0F);

    /* Running counts over each four nibbles; in the low half, they are moved to end at 16. */
    const __m256i counts = _mm256_mullo_epi32(_mm256_shuffle_epi8(BY_NIBBLE(ONES, 0), nibbles),
                                              _mm256_set1_epi32(0x01010101));
    const __m256i totals = _mm256_shuffle_epi8(
        counts, _mm256_setr_epi32(0x03030303, 0x07070707, 0x0B0B0B0B, 0x0F0F0F0F, -1, -1, -1, -1));
    const __m256i ends = _mm256_add_epi8(_mm256_sub_epi8(counts, totals),
                                         _mm256_setr_m128i(_mm_set1_epi8(16), _mm_setzero_si128()));

    /* One vector for each bit of a nibble, and then those four interleaved. */
    const __m256i bit0 = _mm256_add_epi8(ends, _mm256_shuffle_epi8(BY_NIBBLE(PLACE, 0), nibbles));
    const __m256i bit1 = _mm256_add_epi8(ends, _mm256_shuffle_epi8(BY_NIBBLE(PLACE, 1), nibbles));
    const __m256i bit2 = _mm256_add_epi8(ends, _mm256_shuffle_epi8(BY_NIBBLE(PLACE, 2), nibbles));
    const __m256i bit3 = _mm256_add_epi8(ends, _mm256_shuffle_epi8(BY_NIBBLE(PLACE, 3), nibbles));
    const __m256i early[2] = {_mm256_unpacklo_epi8(bit0, bit1), _mm256_unpacklo_epi8(bit2, bit3)};
    const __m256i late[2] = {_mm256_unpackhi_epi8(bit0, bit1), _mm256_unpackhi_epi8(bit2, bit3)};
    places[0] = _mm256_unpacklo_epi16(early[0], early[1]);
    places[1] = _mm256_unpackhi_epi16(early[0], early[1]);
    places[2] = _mm256_unpacklo_epi16(late[0], late[1]);
    places[3] = _mm256_unpackhi_epi16(late[0], late[1]);
}

static ALWAYS_INLINE __m256i load_around(const uint8_t *middle)
{
    return _mm256_loadu_si256((const __m256i *)(middle - 16));
}

static ALWAYS_INLINE void merge_sides(uint8_t *dst, const uint8_t *bits, size_t size,
                                      merge_input left, merge_input right, const uint8_t *wanted,
                                      bool has_left, bool has_right)
{
    /* A lane's places on the two sides add up to its own place, or 16 more in the low half. */
    const __m256i both =
        _mm256_add_epi8(_mm256_setr_epi8(16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30,
                                         31, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15),
                        _mm256_set1_epi8((char)FROM_LEFT));
    const __m256i leaf = _mm256_set1_epi8((char)(has_left ? right.symbol : left.symbol));
    size_t ones = (size_t)_mm_popcnt_u64(load_le(bits, 2));
    for (size_t i = 0; i < size;) {
        __m256i places[BATCHES];
        find_places(places, bits);
        __builtin_prefetch(wanted);
        wanted += BATCHES * BATCH / 2;
#pragma GCC unroll 4
        for (size_t batch = 0; batch < BATCHES; batch++, i += BATCH, bits += BATCH / 8) {
            if (batch == KERNEL_BATCH / BATCH && i >= size) {
                return;
            }
            /* A shuffle gives 0 for an index over 127, so each lane is filled by one side only. */
            const __m256i lefts = has_left ? load_around(left.bytes + i + 16 - ones) : leaf;
            const __m256i rights = has_right ? load_around(right.bytes + ones) : leaf;
            _mm256_storeu_si256((__m256i *)(dst + i),
                                _mm256_shuffle_epi8(lefts, _mm256_sub_epi8(both, places[batch])) |
                                    _mm256_shuffle_epi8(rights, places[batch]));
            ones += (size_t)_mm_popcnt_u64(load_le(bits + 2, 4));
        }
    }
}

void huff_avx2_merge(uint8_t *dst, const uint8_t *bits, size_t size, merge_input left,
                     merge_input right, const uint8_t *wanted)
{
    FOR_SIDES(left.bytes, right.bytes, merge_sides, dst, bits, size, left, right, wanted);
}

enum { CLASS_TILE = 2048 };

/* A bit for each key of each class but the last. Each row ends with bits that are clear. */
static ALWAYS_INLINE void mark_members(uint8_t members[][CLASS_TILE / 8 + BATCH],
                                       const uint8_t *keys, size_t size, class_cuts cuts,
                                       size_t classes)
{
#pragma GCC unroll 2
    for (size_t i = 0; i < size; i += BATCH) {
        const __m256i batch = _mm256_loadu_si256((const __m256i *)(keys + i));
        uint32_t from_here_up = UINT32_MAX;
#pragma GCC unroll 3
        for (size_t which = 0; which + 1 < classes; which++) {
            /* The rounded average of a key and 255 - cut is over 127 just when it reaches the cut.
             */
            const uint32_t above = (uint32_t)_mm256_movemask_epi8(
                _mm256_avg_epu8(batch, _mm256_set1_epi8((char)~cuts.least[which + 1])));
            store_le(members[which] + i / 8, from_here_up ^ above, 4);
            from_here_up = above;
        }
    }
    for (size_t which = 0; which + 1 < classes; which++) {
        store_le(members[which] + size / 8, 0, 4);
    }
}

/* Each class but the last is the right side of a merge. The last one's places are what they leave.
 */
static ALWAYS_INLINE void merge_class_tile(uint8_t *dst, const uint8_t *keys, size_t size,
                                           class_cuts cuts, const uint8_t *next[MAX_CLASSES],
                                           size_t classes)
{
    const size_t last = classes - 1;
    uint8_t members[MAX_CLASSES - 1][CLASS_TILE / 8 + BATCH];
    mark_members(members, keys, size, cuts, classes);
    const __m128i lanes =
        _mm_add_epi8(_mm_setr_epi8(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15),
                     _mm_set1_epi8((char)(FROM_LEFT * last)));
    const __m256i all =
        _mm256_setr_m128i(_mm_add_epi8(lanes, _mm_set1_epi8((char)(16 * last))), lanes);
    const uint8_t *middle[MAX_CLASSES];
    const uint8_t *const rest = next[last];
    size_t taken = 0;
#pragma GCC unroll 3
    for (size_t which = 0; which < last; which++) {
        const size_t ones = (size_t)_mm_popcnt_u64(load_le(members[which], 2));
        middle[which] = next[which] + ones;
        taken += ones;
    }
    for (size_t i = 0; i < size; i += BATCHES * BATCH) {
        __m256i places[MAX_CLASSES - 1][BATCHES];
#pragma GCC unroll 3
        for (size_t which = 0; which < last; which++) {
            find_places(places[which], members[which] + i / 8);
        }
#pragma GCC unroll 4
        for (size_t batch = 0; batch < BATCHES; batch++) {
            const __m256i lasts = load_around(rest + (i + batch * BATCH + 16 - taken));
            __m256i left = all;
            __m256i merged = _mm256_setzero_si256();
#pragma GCC unroll 3
            for (size_t which = 0; which < last; which++) {
                merged |= _mm256_shuffle_epi8(load_around(middle[which]), places[which][batch]);
                left = _mm256_sub_epi8(left, places[which][batch]);
                const size_t ones =
                    (size_t)_mm_popcnt_u64(load_le(members[which] + i / 8 + 4 * batch + 2, 4));
                middle[which] += ones;
                taken += ones;
            }
            _mm256_storeu_si256((__m256i *)(dst + i + batch * BATCH),
                                merged | _mm256_shuffle_epi8(lasts, left));
        }
    }
    middle[last] = rest + (size - taken);
    memcpy(next, middle, classes * sizeof *middle);
}

void huff_avx2_merge_classes(uint8_t *dst, const uint8_t *keys, size_t size, class_cuts cuts,
                             const uint8_t *next[MAX_CLASSES])
{
    const size_t whole = size - size % (BATCHES * BATCH);
    for (size_t done = 0; done < whole; done += CLASS_TILE) {
        FOR_CLASSES(cuts.count, merge_class_tile, dst + done, keys + done,
                    min_size(whole - done, CLASS_TILE), cuts, next);
    }
    huff_steps_portable.merge_classes(dst + whole, keys + whole, size - whole, cuts, next);
}
