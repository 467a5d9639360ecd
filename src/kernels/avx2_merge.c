/*
 * Merging 32 symbols a step with AVX2, whose shuffles stay within 16 bytes. Each side is loaded so
 * that the vector's middle is where that side stands after the step's first 16 symbols. The low
 * half then ends with all that those symbols take, and the high half starts with all the rest.
 */
#include <immintrin.h>

#include "kernels/levels.h"

enum { STEP = 32, STEPS = 4, FROM_LEFT = 0x80 };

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
static ALWAYS_INLINE void find_places(__m256i places[STEPS], const uint8_t *bits)
{
    /* A nibble in each byte: the low half has every step's first four, the high half its last. */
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
        __m256i places[STEPS];
        find_places(places, bits);
        __builtin_prefetch(wanted);
        wanted += STEPS * STEP / 2;
#pragma GCC unroll 4
        for (size_t step = 0; step < STEPS; step++, i += STEP, bits += STEP / 8) {
            if (step == KERNEL_STEP / STEP && i >= size) {
                return;
            }
            /* A shuffle gives 0 for an index over 127, so each lane is filled by one side only. */
            const __m256i lefts = has_left ? load_around(left.bytes + i + 16 - ones) : leaf;
            const __m256i rights = has_right ? load_around(right.bytes + ones) : leaf;
            _mm256_storeu_si256((__m256i *)(dst + i),
                                _mm256_shuffle_epi8(lefts, _mm256_sub_epi8(both, places[step])) |
                                    _mm256_shuffle_epi8(rights, places[step]));
            ones += (size_t)_mm_popcnt_u64(load_le(bits + 2, 4));
        }
    }
}

void huff_avx2_merge(uint8_t *dst, const uint8_t *bits, size_t size, merge_input left,
                     merge_input right, const uint8_t *wanted)
{
    FOR_SIDES(left.bytes, right.bytes, merge_sides, dst, bits, size, left, right, wanted);
}
