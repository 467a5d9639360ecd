/* The kernels that look for shapes and repeats, in loops that a compiler can turn into vectors. */
#include "kernels/levels.h"

void huff_portable_add_distances(uint16_t *sums, const uint8_t *probe, const uint8_t *src,
                                 size_t lags)
{
    for (size_t lag = 0; lag < lags; lag += LAG_BATCH) {
        uint16_t some[LAG_BATCH];
        memcpy(some, sums + lag, sizeof some);
        for (size_t i = 0; i < PROBE_SIZE; i++) {
#pragma GCC unroll 1
            for (size_t place = 0; place < LAG_BATCH; place++) {
                const uint8_t byte = src[lag + place + i];
                const uint8_t larger = byte > probe[i] ? byte : probe[i];
                const uint8_t smaller = byte < probe[i] ? byte : probe[i];
                some[place] = (uint16_t)(some[place] + (uint8_t)(larger - smaller));
            }
        }
        memcpy(sums + lag, some, sizeof some);
    }
}

void huff_portable_mark_anchors(uint64_t *marks, const uint8_t *src, size_t words, uint16_t rate)
{
    for (size_t word = 0; word < words; word++, src += 64) {
        uint8_t is_anchor[64];
        for (size_t i = 0; i < 64; i++) {
            const uint32_t first = src[i] | (uint32_t)src[i + 1] << 8;
            const uint32_t second = src[i + 2] | (uint32_t)src[i + 3] << 8;
            is_anchor[i] = (uint16_t)ANCHOR_HASH(first, second) < rate;
        }
        uint64_t bits = memcmp(src, src + 8, 32) == 0;
        for (size_t i = 0; i < 64; i += 8) {
            bits |= load_le(is_anchor + i, 8) * 0x0102040810204080U >> 56 << i;
        }
        marks[word] = bits;
    }
}
