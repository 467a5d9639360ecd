#include "code/entropy.h"

#include "common/bytes.h"

/* Beyond the table, n is scaled down into its upper half, where it is nearly straight. */
static uint64_t n_log_n(uint32_t n)
{
    if (n <= MAX_SAMPLE_SIZE) {
        return huff_logs.n_log_n[n];
    }
    const uint32_t shift = floor_log2(n / (MAX_SAMPLE_SIZE / 2));
    const uint32_t *const nearest = &huff_logs.n_log_n[n >> shift];
    return ((uint64_t)nearest[0] << shift) +
           (uint64_t)(nearest[1] - nearest[0]) * (n & ((1U << shift) - 1)) +
           (uint64_t)n * shift * COST_PER_BIT;
}

/*
 * The entropy, from the sum of n log2 n over the counts; but no codeword is shorter than one bit,
 * so a byte that makes up over half the data costs a bit, and adds one to all the others.
 */
static uint64_t code_cost(uint64_t sum, uint32_t size, uint32_t largest)
{
    uint64_t whole = n_log_n(size);
    if (2 * largest > size) {
        whole = (uint64_t)size * COST_PER_BIT + n_log_n(size - largest) + n_log_n(largest);
    }
    return whole - min_u64(sum, whole);
}

uint64_t huff_estimate_block(const block_prices *prices, const uint32_t counts[BYTE_VALUES],
                             uint32_t size)
{
    uint32_t leaves = 0;
    uint32_t largest = 0; /* Unless it is over half, it does not matter. */
    for (size_t i = 0; i < BYTE_VALUES; i++) {
        leaves += counts[i] != 0;
        largest |= counts[i] > size / 2 ? counts[i] : 0;
    }
    if (leaves <= 1 && prices->has_repeat) {
        return prices->header;
    }
    uint64_t sum = 0;
    for (const uint32_t *row = counts; row < counts + BYTE_VALUES; row += 16) {
        /* Most rows of counts are empty, or lie within the table. */
        uint32_t any = 0;
#pragma GCC unroll 1
        for (size_t i = 0; i < 16; i++) {
            any |= row[i];
        }
        if (any >= MAX_SAMPLE_SIZE) {
            for (size_t i = 0; i < 16; i++) {
                sum += n_log_n(row[i]);
            }
        } else if (any > 1) {
            for (size_t i = 0; i < 16; i++) {
                sum += huff_logs.n_log_n[row[i]];
            }
        }
    }
    const uint64_t coded =
        code_cost(sum, size, largest) + prices->code + (uint64_t)leaves * prices->leaf;
    return prices->header + min_u64(coded, (uint64_t)size * COST_PER_BYTE);
}

uint32_t huff_estimate_from_sample(const uint32_t counts[BYTE_VALUES], uint32_t size)
{
    /* A sample's entropy falls short by 1 / (2 ln 2) bits for each byte value but one. */
    enum { SHORTFALL = 185, LEAF_BITS = 10, HEADER_BITS = 48 };
    uint32_t looks = 0;
    uint32_t leaves = 0;
    uint64_t sum = 0;
    for (size_t i = 0; i < BYTE_VALUES; i++) {
        looks += counts[i];
        leaves += counts[i] != 0;
        sum += n_log_n(counts[i]);
    }
    if (looks == 0) {
        return 0;
    }
    const uint64_t cost = n_log_n(looks) - min_u64(sum, n_log_n(looks));
    const uint64_t shortfall = (uint64_t)(leaves - 1) * SHORTFALL * (size - min_size(looks, size));
    const uint64_t bits =
        (cost * size + shortfall) / looks / COST_PER_BIT + (uint64_t)leaves * LEAF_BITS;
    return HEADER_BITS + (uint32_t)min_u64(bits, 8 * (uint64_t)size);
}
