/* The kernels that look for shapes and repeats, with AVX-512. */
#include <immintrin.h>

#include "kernels/levels.h"

static ALWAYS_INLINE __m512i four_bytes_of(const uint8_t *src)
{
    return _mm512_set1_epi32((int32_t)load_le(src, 4));
}

void huff_avx512_add_distances(uint16_t *sums, const uint8_t *probe, const uint8_t *src,
                               size_t lags)
{
    /* One instruction holds four bytes of the probe against eight places, in each quarter. */
    enum {
        BATCH = 2 * LAG_BATCH,
        FROM_0 = _MM_SHUFFLE(2, 1, 1, 0),
        FROM_4 = _MM_SHUFFLE(3, 2, 2, 1)
    };
    const __m512i probes[4] = {four_bytes_of(probe), four_bytes_of(probe + 4),
                               four_bytes_of(probe + 8), four_bytes_of(probe + 12)};
    const __m512i near_words = _mm512_setr_epi64(0, 1, 1, 2, 2, 3, 3, 4);
    const __m512i far_words = _mm512_setr_epi64(1, 2, 2, 3, 3, 4, 4, 5);
    size_t lag = 0;
    for (; lag + BATCH <= lags; lag += BATCH) {
        const __m512i bytes = _mm512_maskz_loadu_epi64(0x3F, src + lag);
        const __m512i near = _mm512_permutexvar_epi64(near_words, bytes);
        const __m512i far = _mm512_permutexvar_epi64(far_words, bytes);
        const __m512i first = _mm512_add_epi16(_mm512_dbsad_epu8(probes[0], near, FROM_0),
                                               _mm512_dbsad_epu8(probes[1], near, FROM_4));
        const __m512i second = _mm512_add_epi16(_mm512_dbsad_epu8(probes[2], far, FROM_0),
                                                _mm512_dbsad_epu8(probes[3], far, FROM_4));
        _mm512_storeu_si512(sums + lag, _mm512_add_epi16(_mm512_loadu_si512(sums + lag),
                                                         _mm512_add_epi16(first, second)));
    }
    if (lag < lags) {
        huff_avx2_add_distances(sums + lag, probe, src + lag, LAG_BATCH);
    }
}

typedef uint16_t pairs __attribute__((vector_size(64)));

void huff_avx512_mark_anchors(uint64_t *marks, const uint8_t *src, size_t words, uint16_t rate)
{
    for (size_t word = 0; word < words; word++, src += 64) {
        /* Shifts across each word and the next stand in for loads, which would span cache lines. */
        const __m512i here = _mm512_loadu_si512(src);
        const __m512i next = _mm512_loadu_si512(src + 8);
        const pairs from[4] = {(pairs)here, (pairs)_mm512_shrdi_epi64(here, next, 8),
                               (pairs)_mm512_shrdi_epi64(here, next, 16),
                               (pairs)_mm512_shrdi_epi64(here, next, 24)};
        /* Even places and odd places have a vector each. A hash below the rate leaves a sign. */
        const __m512i even = (__m512i)(ANCHOR_HASH(from[0], from[2]) - rate);
        const __m512i odd = (__m512i)(ANCHOR_HASH(from[1], from[3]) - rate);
        const uint64_t anchors = _mm512_movepi8_mask(
            _mm512_mask_blend_epi8(0x5555555555555555U, odd, _mm512_srli_epi16(even, 8)));
        marks[word] = anchors | (_mm256_cmpneq_epi64_mask(_mm512_castsi512_si256(here),
                                                          _mm512_castsi512_si256(next)) == 0);
    }
}
