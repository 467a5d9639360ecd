/*
 * Floats, rotated further. The top bits of their exponents seldom change, so the top plane can
 * have the top of the fraction in their place, which is skewed too. The gain is far below a
 * sample's noise, and half of it is in what whole codewords waste, so this builds real codes.
 */
#include "choose/auction.h"
#include "code/trie.h"

enum { TOP_BITS = MAX_ROTATION + 8, LEAST_COUNT = 8192 };

_Static_assert(1 << TOP_BITS <= MAX_ROW, "the estimator's totals hold the counts");

/* A code costs the sum of its internal nodes' weights, and its trie. */
static uint64_t code_bits(const uint64_t weights[BYTE_VALUES], uint64_t scale)
{
    enum { LEAF_BITS = 10 };
    huff_trie trie;
    huff_trie_build(&trie, weights, BYTE_VALUES, NULL, NULL);
    uint64_t bits = 0;
    for (size_t node = trie.leaves; node <= trie.root; node++) {
        bits += trie.nodes[node].weight;
    }
    return bits / scale + LEAF_BITS * (uint64_t)trie.leaves;
}

/* The top plane and the lowest, whose other bits are taken to be noise. The counts are of the top
 * 8 + rotation bits. */
static uint64_t bits_when_rotated(const uint32_t *counts, size_t rotation, uint64_t count)
{
    uint64_t top[BYTE_VALUES] = {0};
    uint64_t lowest[BYTE_VALUES] = {0};
    const size_t wrapped = (size_t)1 << rotation;
    for (size_t run = 0; run < (size_t)BYTE_VALUES << rotation; run++) {
        top[run % BYTE_VALUES] += counts[run];
        lowest[run / BYTE_VALUES] += counts[run];
    }
    for (size_t byte = wrapped; byte < BYTE_VALUES; byte++) {
        lowest[byte] = lowest[byte - wrapped];
    }
    return code_bits(top, 1) + min_u64(code_bits(lowest, BYTE_VALUES / wrapped), 8 * count);
}

void huff_bid_rotation(auction *sale)
{
    bid offer = sale->numbers;
    const element_layout layout = element_of(&offer.filter);
    const size_t count = (sale->sample.size - layout.offset) / layout.width;
    if (offer.filter.how.rotate != 1 || !is_in_reach(sale, offer) || count < LEAST_COUNT) {
        return;
    }
    uint32_t *const counts = sale->sample.estimates->totals;
    memset(counts, 0, sizeof *counts << TOP_BITS);
    const uint8_t *const high =
        sale->sample.src + layout.offset + (layout.big_endian ? 0 : layout.width - 1);
    const uint8_t *const next = layout.big_endian ? high + 1 : high - 1;
    for (size_t at = 0; at < count * layout.width; at += layout.width) {
        counts[(high[at] << 8 | next[at]) >> (16 - TOP_BITS)]++;
    }
    uint64_t usual = 0;
    uint64_t lowest = UINT64_MAX;
    for (size_t rotation = MAX_ROTATION; rotation > 0; rotation--) {
        usual = bits_when_rotated(counts, rotation, count);
        offer.filter.how.rotate = usual <= lowest ? (uint8_t)rotation : offer.filter.how.rotate;
        lowest = min_u64(usual, lowest);
        for (size_t run = 0; run < (size_t)BYTE_VALUES << (rotation - 1); run++) {
            counts[run] = counts[2 * run] + counts[2 * run + 1];
        }
    }
    if (lowest < usual) {
        offer.bits -= (uint32_t)min_u64(usual - lowest, offer.bits / 2);
        huff_enter(sale, offer);
    }
}
