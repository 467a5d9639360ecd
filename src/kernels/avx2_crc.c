/*
 * CRC-32 with AVX2. Its carry-less multiplication takes only 16 bytes at a time, so a long input is
 * first shortened by XOR alone, an idea from Sam Russell's "Chorba" (arXiv 2412.16398).
 *
 * x^300 + x^155 + x^117 + x^89 + 1 is a multiple of the CRC's polynomial, and so is its 256th
 * power, in which each term stands for 32 bytes. So the CRC stays the same if a vector is cleared,
 * and added to those 145, 183, 211 and 300 places on. That leaves only the last 300 to be folded.
 */
#include <immintrin.h>

#define FOLD_SIZE 16
#define FOLD_WAYS 8
#include "kernels/vector_crc.h"

enum { UNIT = 32, RING_UNITS = 300, RING_SIZE = UNIT * RING_UNITS, TAPS = 3 };

static ALWAYS_INLINE words multiply_halves(words value, words factors)
{
    return (words)(_mm_clmulepi64_si128((__m128i)value, (__m128i)factors, 0x00) ^
                   _mm_clmulepi64_si128((__m128i)value, (__m128i)factors, 0x11));
}

static uint32_t fold_all(const uint8_t *src, size_t size)
{
    return fold_crc32(src, size, BY_16_BYTES, (fold_factors){0x33FFF533, 0x910EEEC1});
}

/*
 * Goes round the ring from slot `first`. Each slot takes the next vector, and all that the cleared
 * ones add to it. The vectors of the last lap are not cleared, so they add nothing to one another.
 */
static ALWAYS_INLINE const uint8_t *take_lap(__m256i ring[RING_UNITS], size_t first,
                                             const uint8_t *src, bool is_last)
{
    static const size_t BACK[TAPS + 1] = {145, 183, 211, RING_UNITS};
    size_t slot = first;
#pragma GCC unroll 4
    for (size_t passed = 0; passed <= TAPS; passed++) {
#pragma GCC unroll 2
        for (; slot < BACK[passed]; slot++, src += UNIT) {
            fetch_ahead(src, is_last ? 0 : UNIT);
            __m256i sum = ring[slot] ^ _mm256_loadu_si256((const __m256i *)src);
#pragma GCC unroll 3
            for (size_t tap = 0; tap < TAPS; tap++) {
                if (tap >= passed) {
                    sum ^= ring[slot + RING_UNITS - BACK[tap]];
                } else if (!is_last) {
                    sum ^= ring[slot - BACK[tap]];
                }
            }
            ring[slot] = sum;
        }
    }
    return src;
}

uint32_t huff_avx2_crc32(const uint8_t *src, size_t size)
{
    if (size < 3 * RING_SIZE) {
        return fold_all(src, size);
    }
    /* Odd bytes go first, and the first lap is the short one, so that the last ends the input. */
    const uint8_t *const last_lap = src + size - RING_SIZE;
    const size_t first = (RING_UNITS - size / UNIT % RING_UNITS) % RING_UNITS;
    __m256i ring[RING_UNITS] = {{0}};
    ring[first][0] = (uint32_t)~huff_portable_crc32(src, size % UNIT);
    src += size % UNIT;
    for (size_t slot = first; src < last_lap; slot = 0) {
        src = take_lap(ring, slot, src, false);
    }
    take_lap(ring, 0, src, true);
    ring[0][0] ^= UINT32_MAX; /* Folding inverts these bits, as at the start of any input. */
    return fold_all((const uint8_t *)ring, RING_SIZE);
}
