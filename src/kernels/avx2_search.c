/* The kernels that look for shapes and repeats, with AVX2. */
#include <immintrin.h>

#include "kernels/levels.h"

void huff_avx2_add_distances(uint16_t *sums, const uint8_t *probe, const uint8_t *src, size_t lags)
{
    /* One instruction holds four bytes of the probe against eight places, in each half. */
    const __m256i probes = _mm256_broadcastsi128_si256(_mm_loadu_si128((const __m128i *)probe));
    for (size_t lag = 0; lag < lags; lag += LAG_BATCH) {
        const __m256i near =
            _mm256_loadu2_m128i((const __m128i *)(src + lag + 8), (const __m128i *)(src + lag));
        const __m256i far = _mm256_loadu2_m128i((const __m128i *)(src + lag + 16),
                                                (const __m128i *)(src + lag + 8));
        const __m256i first = _mm256_add_epi16(_mm256_mpsadbw_epu8(near, probes, 000),
                                               _mm256_mpsadbw_epu8(near, probes, 055));
        const __m256i second = _mm256_add_epi16(_mm256_mpsadbw_epu8(far, probes, 022),
                                                _mm256_mpsadbw_epu8(far, probes, 077));
        __m256i *const place = (__m256i *)(sums + lag);
        _mm256_storeu_si256(
            place, _mm256_add_epi16(_mm256_loadu_si256(place), _mm256_add_epi16(first, second)));
    }
}

typedef uint16_t pairs __attribute__((vector_size(32)));

static ALWAYS_INLINE pairs load_pairs(const uint8_t *src)
{
    return (pairs)_mm256_loadu_si256((const __m256i *)src);
}

/* Even places and odd places have a vector each, and each gives one byte of a lane. */
static ALWAYS_INLINE uint64_t mark_32(const uint8_t *src, __m256i rates)
{
    const __m256i even = (__m256i)ANCHOR_HASH(load_pairs(src), load_pairs(src + 2));
    const __m256i odd = (__m256i)ANCHOR_HASH(load_pairs(src + 1), load_pairs(src + 3));
    return ((uint32_t)_mm256_movemask_epi8(_mm256_cmpgt_epi16(rates, even)) & 0x55555555U) |
           ((uint32_t)_mm256_movemask_epi8(_mm256_cmpgt_epi16(rates, odd)) & 0xAAAAAAAAU);
}

void huff_avx2_mark_anchors(uint64_t *marks, const uint8_t *src, size_t words, uint16_t rate)
{
    const __m256i rates = _mm256_set1_epi16((int16_t)rate);
    for (size_t word = 0; word < words; word++, src += 64) {
        const __m256i changes = (__m256i)(load_pairs(src) ^ load_pairs(src + 8));
        marks[word] = mark_32(src, rates) | mark_32(src + 32, rates) << 32 |
                      (uint64_t)_mm256_testz_si256(changes, changes);
    }
}
