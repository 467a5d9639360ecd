#include "code/entropy.h"

#include "kernels/bytes.h"

enum {
    /*
     * A sample looks more skewed than its source. The Miller-Madow correction adds half a nat for
     * each value seen. That falls short at one or two samples per value, and 0.6 nat more for each
     * value seen only once closes the gap on uniform bytes.
     */
    SEEN_CORRECTION = 185,
    SEEN_ONCE_CORRECTION = 222
};

/* 65536 log2(1 + i/64) */
static const uint32_t LOG2_FRACTION[65] = {
    0,     1466,  2909,  4331,  5732,  7112,  8473,  9814,  11136, 12440, 13727, 14996, 16248,
    17484, 18704, 19909, 21098, 22272, 23433, 24579, 25711, 26830, 27936, 29029, 30109, 31178,
    32234, 33279, 34312, 35334, 36346, 37346, 38336, 39316, 40286, 41246, 42196, 43137, 44068,
    44990, 45904, 46809, 47705, 48593, 49472, 50344, 51207, 52063, 52911, 53751, 54584, 55410,
    56229, 57040, 57845, 58643, 59434, 60219, 60997, 61769, 62534, 63294, 64047, 64794, 65536};

static uint64_t compute_n_log_n(uint32_t n)
{
    const uint32_t whole = floor_log2(n | 1);
    const uint32_t fraction = n << (31 - whole) >> 9 & 0x3FFFFF; /* 6 bits of index, 16 between. */
    const uint32_t *const nearest = &LOG2_FRACTION[fraction >> 16];
    const uint32_t between = (nearest[1] - nearest[0]) * (fraction & 0xFFFF) >> 16;
    return (uint64_t)n * ((whole << 16) + nearest[0] + between) / (65536 / COST_PER_BIT);
}

void huff_entropy_table_init(entropy_table *table)
{
    for (uint32_t n = 0; n <= MAX_SAMPLE_SIZE; n++) {
        table->n_log_n[n] = (uint32_t)compute_n_log_n(n);
    }
}

static uint64_t n_log_n(const entropy_table *table, uint32_t n)
{
    return n <= MAX_SAMPLE_SIZE ? table->n_log_n[n] : compute_n_log_n(n);
}

/*
 * The entropy, from the sum of n log2 n over the counts; but no codeword is shorter than one bit,
 * so a byte that makes up over half the data costs a bit, and adds one to all the others.
 */
static uint64_t code_cost(const entropy_table *table, uint64_t sum, uint32_t size, uint32_t largest)
{
    uint64_t whole = n_log_n(table, size);
    if (2 * largest > size) {
        whole = (uint64_t)size * COST_PER_BIT + n_log_n(table, size - largest) +
                n_log_n(table, largest);
    }
    return whole - min_u64(sum, whole);
}

uint64_t huff_estimate_block(const entropy_table *table, const block_prices *prices,
                             const uint32_t counts[BYTE_VALUES], uint32_t size)
{
    uint32_t leaves = 0;
    uint32_t largest = 0;
    for (size_t i = 0; i < BYTE_VALUES; i++) {
        leaves += counts[i] > 0;
        largest = counts[i] > largest ? counts[i] : largest;
    }
    if (leaves <= 1 && prices->has_repeat) {
        return prices->header;
    }
    uint64_t sum = 0;
    for (size_t i = 0; i < BYTE_VALUES; i++) {
        sum += n_log_n(table, counts[i]);
    }
    const uint64_t coded =
        code_cost(table, sum, size, largest) + prices->code + (uint64_t)leaves * prices->leaf;
    return prices->header + min_u64(coded, (uint64_t)size * COST_PER_BYTE);
}

uint32_t huff_estimate_sample(const entropy_table *table, const uint16_t counts[BYTE_VALUES],
                              uint32_t size)
{
    uint16_t seen = 0;
    uint16_t seen_once = 0;
    int16_t largest = 0;
    for (size_t i = 0; i < BYTE_VALUES; i++) {
        seen = (uint16_t)(seen + (counts[i] > 0));
        seen_once = (uint16_t)(seen_once + (counts[i] == 1));
        largest = (int16_t)((int16_t)counts[i] > largest ? counts[i] : largest);
    }
    if (seen <= 1) {
        return 0;
    }
    uint64_t sum = 0;
#pragma GCC unroll 8
    for (size_t i = 0; i < BYTE_VALUES; i++) {
        sum += table->n_log_n[counts[i]];
    }
    const uint64_t cost = code_cost(table, sum, size, (uint32_t)largest) +
                          (seen - 1U) * SEEN_CORRECTION +
                          (uint32_t)seen_once * SEEN_ONCE_CORRECTION;
    return (uint32_t)min_u64(cost / size, COST_PER_BYTE);
}
