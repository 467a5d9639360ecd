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
        STEP = 2 * LAG_STEP,
        FROM_0 = _MM_SHUFFLE(2, 1, 1, 0),
        FROM_4 = _MM_SHUFFLE(3, 2, 2, 1)
    };
    const __m512i probes[4] = {four_bytes_of(probe), four_bytes_of(probe + 4),
                               four_bytes_of(probe + 8), four_bytes_of(probe + 12)};
    const __m512i near_words = _mm512_setr_epi64(0, 1, 1, 2, 2, 3, 3, 4);
    const __m512i far_words = _mm512_setr_epi64(1, 2, 2, 3, 3, 4, 4, 5);
    size_t lag = 0;
    for (; lag + STEP <= lags; lag += STEP) {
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
        huff_avx2_add_distances(sums + lag, probe, src + lag, LAG_STEP);
    }
}

typedef uint16_t pairs __attribute__((vector_size(64)));

static ALWAYS_INLINE pairs load_pairs(const uint8_t *src)
{
    return (pairs)_mm512_loadu_si512(src);
}

void huff_avx512_mark_anchors(uint64_t *marks, const uint8_t *src, size_t words, uint16_t rate)
{
    for (size_t word = 0; word < words; word++, src += 64) {
        /* Even places and odd places have a vector each. A hash below the rate leaves a sign. */
        const pairs even = ANCHOR_HASH(load_pairs(src), load_pairs(src + 2)) - rate;
        const pairs odd = ANCHOR_HASH(load_pairs(src + 1), load_pairs(src + 3)) - rate;
        const __m256i changes = _mm256_loadu_si256((const __m256i *)src) ^
                                _mm256_loadu_si256((const __m256i *)(src + 8));
        const uint64_t anchors = _mm512_movepi8_mask((__m512i)(even >> 8 | (odd & 0xFF00)));
        marks[word] = anchors | (_mm256_testz_si256(changes, changes) != 0);
    }
}
