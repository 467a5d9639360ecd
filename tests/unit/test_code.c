/* Huffman's algorithm, regrouping, and the trie's pre-order form. */
#include "block/by_node.h"
#include "code/regroup.h"
#include "support/support.h"

static huff_trie trie;

static uint64_t cost_of_trie(void)
{
    static huff_codeword codewords[HUFF_MAX_NODES];
    huff_trie_codewords(&trie, codewords);
    uint64_t cost = 0;
    for (uint32_t leaf = 0; leaf < trie.leaves; leaf++) {
        cost += trie.nodes[leaf].weight * codewords[leaf].length;
    }
    return cost;
}

static int heaviest_first(const void *a, const void *b)
{
    return (*(const uint64_t *)a < *(const uint64_t *)b) -
           (*(const uint64_t *)a > *(const uint64_t *)b);
}

/*
 * The optimum by dynamic programming, with no greedy step. best[i][k] is the least further cost
 * when the i heaviest symbols are placed and k nodes are open at this depth: either the next symbol
 * takes one, or all split and every symbol left pays a bit.
 */
static uint64_t optimum(const uint64_t *weights, size_t symbols)
{
    static uint64_t best[BYTE_VALUES + 1][BYTE_VALUES + 1];
    uint64_t sorted[BYTE_VALUES];
    memcpy(sorted, weights, symbols * sizeof *weights);
    qsort(sorted, symbols, sizeof *sorted, heaviest_first);
    while (sorted[symbols - 1] == 0) {
        symbols--;
    }
    uint64_t unplaced = 0;
    for (size_t i = symbols; i-- > 0;) {
        const size_t left = symbols - i;
        unplaced += sorted[i];
        best[i][left] = 0;
        for (size_t open = left - 1; open >= 1; open--) {
            const uint64_t split = unplaced + best[i][min_size(2 * open, left)];
            best[i][open] = open > 1 ? min_u64(split, best[i + 1][open - 1]) : split;
        }
    }
    return best[0][1];
}

static void textbook_exercises_cost_what_the_books_say(void **state)
{
    (void)state;
    static const struct {
        uint64_t weights[6];
        uint64_t bits;
    } CASES[] = {
        {{45, 13, 12, 16, 9, 5}, 224}, {{10, 20, 13, 9, 40, 8}, 237},
        {{5, 25, 7, 15, 4, 12}, 161},  {{60, 5, 30, 5}, 150},
        {{20, 15, 5, 15, 45}, 210},    {{10000, 4000, 300, 200, 100, 100}, 20700},
        {{15, 7, 6, 6, 5}, 87},        {{5, 2, 2, 1, 1, 1}, 28},
    };
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        assert_int_equal(huff_trie_build(&trie, CASES[i].weights, 6, NULL, NULL), HUFF_OK);
        assert_int_equal(cost_of_trie(), CASES[i].bits);
        assert_int_equal(optimum(CASES[i].weights, 6), CASES[i].bits);
    }
}

static void assert_survives_writing(const trie_outline *outline)
{
    uint8_t bytes[HUFF_TRIE_MAX_BYTES + BIT_WRITER_MARGIN];
    bit_writer writer = {bytes, 0, 0};
    huff_outline_write(outline, &writer);
    bit_reader reader = {bytes, (size_t)(finish_bits(&writer) - bytes), 0};
    trie_outline read;
    assert_int_equal(huff_outline_read(&read, &reader), HUFF_OK);
    assert_int_equal(reader.position, outline_bits(outline->leaves));
    assert_int_equal(read.leaves, outline->leaves);
    assert_memory_equal(read.symbol, outline->symbol, read.leaves);
    assert_memory_equal(read.depth, outline->depth, read.leaves);
}

static void random_counts_get_the_optimum_before_and_after_regrouping(void **state)
{
    (void)state;
    uint64_t seed = 2;
    for (size_t round = 0; round < 400; round++) {
        const size_t symbols = 2 + random_below(&seed, BYTE_VALUES - 1);
        const size_t most_bits = 1 + random_below(&seed, 48);
        uint64_t weights[BYTE_VALUES];
        for (size_t i = 0; i < symbols; i++) {
            weights[i] = (random_next(&seed) >> (63 - random_below(&seed, most_bits))) + (i < 2);
        }
        assert_int_equal(huff_trie_build(&trie, weights, symbols, NULL, NULL), HUFF_OK);
        assert_int_equal(cost_of_trie(), optimum(weights, symbols));

        trie_outline outline;
        huff_regroup(&outline, &trie);
        uint64_t regrouped = 0;
        for (uint32_t leaf = 0; leaf < outline.leaves; leaf++) {
            regrouped += weights[outline.symbol[leaf]] * outline.depth[leaf];
        }
        assert_int_equal(regrouped, cost_of_trie());
        assert_survives_writing(&outline);
    }
}

/* 2^width - 1 common symbols and two rare ones, in any order, make a fan and a pair. */
static void regrouping_makes_one_fan_of_an_odd_level(void **state)
{
    (void)state;
    for (uint32_t width = 2; width <= 7; width++) {
        const uint32_t symbols = (1U << width) + 1;
        for (uint32_t rare = 0; rare + 1 < symbols; rare++) {
            uint64_t weights[BYTE_VALUES];
            for (uint32_t i = 0; i < symbols; i++) {
                weights[i] = i == rare || i == rare + 1 ? 520 : 1000 + i;
            }
            assert_int_equal(huff_trie_build(&trie, weights, symbols, NULL, NULL), HUFF_OK);
            trie_outline outline;
            node_layout layout;
            huff_regroup(&outline, &trie);
            huff_layout_from_outline(&layout, &outline);
            assert_int_equal(layout.count, 2);
            assert_int_equal(layout.groups[0].width, width);
            assert_int_equal(layout.groups[1].leaves, 2);
        }
    }
}

static void fibonacci_counts_of_64_bits_make_a_codeword_of_90(void **state)
{
    (void)state;
    enum { SYMBOLS = 91 };
    uint64_t weights[SYMBOLS] = {1, 1};
    for (size_t i = 2; i < SYMBOLS; i++) {
        weights[i] = weights[i - 1] + weights[i - 2];
    }
    assert_int_equal(huff_trie_build(&trie, weights, SYMBOLS, NULL, NULL), HUFF_OK);
    huff_codeword codewords[2 * SYMBOLS - 1];
    huff_trie_codewords(&trie, codewords);
    for (uint32_t leaf = 1; leaf < SYMBOLS; leaf++) {
        assert_int_equal(codewords[leaf].length, SYMBOLS - leaf);
    }
    /* Each leaf is lighter than the tree that it joins, so the deepest path is all ones. */
    assert_int_equal(codewords[1].low, UINT64_MAX);
    assert_int_equal(codewords[1].high, (1U << (90 - 64)) - 1);
    trie_outline outline;
    huff_outline_from_trie(&outline, &trie);
    assert_survives_writing(&outline);
}

static void too_much_weight_and_too_many_symbols_are_refused(void **state)
{
    (void)state;
    static const uint64_t WEIGHTS[HUFF_MAX_SYMBOLS + 1] = {UINT64_MAX - 1, 1, 1};
    assert_int_equal(huff_trie_build(&trie, WEIGHTS, 2, NULL, NULL), HUFF_OK);
    assert_int_equal(huff_trie_build(&trie, WEIGHTS, 3, NULL, NULL), HUFF_ERROR_TOO_LARGE);
    assert_int_equal(huff_trie_build(&trie, WEIGHTS + 1, HUFF_MAX_SYMBOLS, NULL, NULL), HUFF_OK);
    static const uint64_t NONE[HUFF_MAX_SYMBOLS + 1] = {0};
    assert_int_equal(huff_trie_build(&trie, NONE, COUNT_OF(NONE), NULL, NULL),
                     HUFF_ERROR_TOO_LARGE);
    assert_int_equal(huff_trie_build(&trie, NONE, 5, NULL, NULL), HUFF_OK);
    assert_int_equal(trie.root, HUFF_NO_NODE);
}

static void ties_go_to_the_lower_index(void **state)
{
    (void)state;
    static const uint64_t WEIGHTS[] = {1, 1, 2, 2};
    assert_int_equal(huff_trie_build(&trie, WEIGHTS, 4, NULL, NULL), HUFF_OK);
    static const uint16_t CHILDREN[3][2] = {{0, 1}, {2, 3}, {4, 5}};
    for (size_t merge = 0; merge < 3; merge++) {
        assert_memory_equal(trie.nodes[4 + merge].child, CHILDREN[merge], sizeof CHILDREN[merge]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(textbook_exercises_cost_what_the_books_say),
        cmocka_unit_test(random_counts_get_the_optimum_before_and_after_regrouping),
        cmocka_unit_test(regrouping_makes_one_fan_of_an_odd_level),
        cmocka_unit_test(fibonacci_counts_of_64_bits_make_a_codeword_of_90),
        cmocka_unit_test(too_much_weight_and_too_many_symbols_are_refused),
        cmocka_unit_test(ties_go_to_the_lower_index),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
