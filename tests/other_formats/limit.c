/* Package-merge, against dynamic programming over the levels of the trie. */
#include "formats/deflate_limit.h"

#include "common/bytes.h"
#include "support/support.h"

static const uint64_t IMPOSSIBLE = UINT64_MAX / 2;

static int lighter_first(const void *a, const void *b)
{
    const uint32_t first = *(const uint32_t *)a;
    const uint32_t second = *(const uint32_t *)b;
    return (first > second) - (first < second);
}

/*
 * cost[n][free] is the least that the n lightest leaves can cost, given `free` nodes at this depth.
 * Either the heaviest takes one of them, or all of them fork.
 */
static uint64_t least_cost(const uint32_t *weights, size_t symbols, uint32_t limit)
{
    uint32_t sorted[LIMIT_MAX_SYMBOLS];
    size_t leaves = 0;
    for (size_t symbol = 0; symbol < symbols; symbol++) {
        sorted[leaves] = weights[symbol];
        leaves += weights[symbol] > 0;
    }
    qsort(sorted, leaves, sizeof *sorted, lighter_first);
    static uint64_t costs[2][LIMIT_MAX_SYMBOLS + 1][LIMIT_MAX_SYMBOLS + 1];
    for (uint32_t depth = limit; depth >= 1; depth--) {
        uint64_t(*const cost)[LIMIT_MAX_SYMBOLS + 1] = costs[depth % 2];
        uint64_t(*const deeper)[LIMIT_MAX_SYMBOLS + 1] = costs[1 - depth % 2];
        for (size_t n = 1; n <= leaves; n++) {
            cost[n][0] = IMPOSSIBLE;
            for (size_t free = 1; free <= n; free++) {
                const uint64_t take = cost[n - 1][free - 1] + (uint64_t)depth * sorted[n - 1];
                cost[n][free] =
                    min_u64(take, depth < limit ? deeper[n][min_size(2 * free, n)] : IMPOSSIBLE);
            }
        }
    }
    return costs[1][leaves][2];
}

/* Returns the length of the longest codeword. */
static uint32_t assert_optimal(const uint32_t *weights, size_t symbols, uint32_t limit)
{
    uint8_t lengths[LIMIT_MAX_SYMBOLS];
    huff_deflate_lengths(lengths, weights, symbols, limit);
    uint64_t cost = 0;
    uint32_t space = 0;
    uint32_t longest = 0;
    for (size_t symbol = 0; symbol < symbols; symbol++) {
        const uint32_t length = lengths[symbol];
        assert_in_range(length, weights[symbol] > 0, weights[symbol] > 0 ? limit : 0);
        cost += (uint64_t)weights[symbol] * length;
        space += length > 0 ? 1U << limit >> length : 0;
        longest = length > longest ? length : longest;
    }
    assert_int_equal(space, 1U << limit);
    assert_int_equal(cost, least_cost(weights, symbols, limit));
    return longest;
}

static void a_worked_example(void **state)
{
    (void)state;
    const uint32_t weights[] = {16, 0, 1, 8, 1, 2, 4};
    const uint8_t expected[][COUNT_OF(weights)] = {
        {2, 0, 3, 2, 3, 3, 3}, {1, 0, 4, 2, 4, 4, 4}, {1, 0, 5, 2, 5, 4, 3}};
    for (uint32_t limit = 3; limit <= 5; limit++) {
        uint8_t lengths[COUNT_OF(weights)];
        huff_deflate_lengths(lengths, weights, COUNT_OF(weights), limit);
        assert_memory_equal(lengths, expected[limit - 3], sizeof lengths);
        assert_optimal(weights, COUNT_OF(weights), limit);
    }
}

static void every_small_case_is_optimal(void **state)
{
    (void)state;
    static const uint32_t CHOICES[] = {1, 2, 3, 7, 20};
    for (size_t index = 0; index < 5 * 5 * 5 * 5 * 5 * 5; index++) {
        uint32_t weights[6];
        for (size_t i = 0, rest = index; i < COUNT_OF(weights); i++, rest /= 5) {
            weights[i] = CHOICES[rest % 5];
        }
        assert_optimal(weights, COUNT_OF(weights), 3);
        assert_optimal(weights, COUNT_OF(weights), 4);
    }
}

static void fibonacci_weights_are_optimal_at_every_limit(void **state)
{
    (void)state;
    uint32_t weights[47] = {1, 1}; /* The last is the largest that fits. */
    for (size_t symbols = 2; symbols <= COUNT_OF(weights); symbols++) {
        if (symbols > 2) {
            weights[symbols - 1] = weights[symbols - 2] + weights[symbols - 3];
        }
        for (uint32_t limit = floor_log2(symbols - 1) + 1; limit <= LIMIT_MAX_LENGTH; limit++) {
            assert_int_equal(assert_optimal(weights, symbols, limit), min_size(limit, symbols - 1));
        }
    }
}

static void random_weights_are_optimal(void **state)
{
    (void)state;
    uint64_t seed = 1;
    size_t at_limit = 0;
    for (size_t round = 0; round < 300; round++) {
        const size_t symbols = round % 4 == 0 ? LIMIT_MAX_SYMBOLS : 2 + random_below(&seed, 255);
        const size_t spread = 1 + random_below(&seed, 32);
        uint32_t weights[LIMIT_MAX_SYMBOLS];
        for (size_t symbol = 0; symbol < symbols; symbol++) {
            const uint32_t weight = (uint32_t)random_next(&seed);
            weights[symbol] =
                weight >> (31 - random_below(&seed, spread)) | (symbol < 2 || round % 3 == 0);
        }
        const uint32_t least = floor_log2(symbols - 1) + 1;
        const uint32_t limit = least + (uint32_t)random_below(&seed, LIMIT_MAX_LENGTH + 1 - least);
        at_limit += assert_optimal(weights, symbols, limit) == limit;
    }
    assert_true(at_limit > 150);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_worked_example),
        cmocka_unit_test(every_small_case_is_optimal),
        cmocka_unit_test(fibonacci_weights_are_optimal_at_every_limit),
        cmocka_unit_test(random_weights_are_optimal),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
