/*
 * Package-merge, after Larmore and Hirschberg (1990). Each leaf has one coin for each depth d, of
 * face value 2^-d, which costs the leaf's weight. The cheapest set of coins worth leaves - 1 is the
 * best code: a leaf's length is the number of its coins in the set.
 */
#include "formats/deflate_limit.h"

#include <stdbool.h>
#include <string.h>

#include "code/trie.h"
#include "formats/stack.h"

enum { MAX_ITEMS = 2 * LIMIT_MAX_SYMBOLS };

/* Heavier than any package; it ends each list, so that a merge needs no bounds checks. */
#define END_OF_LIST UINT64_MAX

typedef struct sorted_leaves {
    size_t count;
    uint64_t weight[LIMIT_MAX_SYMBOLS + 1]; /* Lightest first. */
    uint16_t symbol[LIMIT_MAX_SYMBOLS];
} sorted_leaves;

/* Huffman's algorithm has sorted them already: it takes nodes from the heap lightest first. */
static void sort_leaves(sorted_leaves *leaves, const huff_trie *trie)
{
    size_t count = 0;
    for (uint32_t parent = trie->leaves; parent <= trie->root; parent++) {
        for (size_t bit = 0; bit < 2; bit++) {
            const uint16_t child = trie->nodes[parent].child[bit];
            if (child < trie->leaves) {
                leaves->weight[count] = trie->nodes[child].weight;
                leaves->symbol[count++] = trie->nodes[child].symbol;
            }
        }
    }
    leaves->weight[count] = END_OF_LIST;
    leaves->count = count;
}

/*
 * Merges one depth's coins with the packages from the depth below, marking which items are coins.
 * Then pairs the items off as packages for the depth above, and returns how many that makes.
 */
static size_t merge_and_package(uint64_t *packages, size_t package_count, bool *is_coin,
                                const sorted_leaves *leaves)
{
    uint64_t items[MAX_ITEMS] = {0};
    const size_t pairs = (leaves->count + package_count) / 2;
    packages[package_count] = END_OF_LIST;
    for (size_t i = 0, coins = 0; i < 2 * pairs; i++) {
        const uint64_t coin = leaves->weight[coins];
        const uint64_t package = packages[i - coins];
        is_coin[i] = coin <= package;
        items[i] = coin <= package ? coin : package;
        coins += coin <= package;
    }
    for (size_t i = 0; i < pairs; i++) {
        packages[i] = items[2 * i] + items[2 * i + 1];
    }
    return pairs;
}

static OWN_FRAME void package_merge(uint8_t *lengths, const sorted_leaves *leaves, uint32_t limit)
{
    bool is_coin[LIMIT_MAX_LENGTH][MAX_ITEMS] = {{false}};
    uint64_t packages[LIMIT_MAX_SYMBOLS];
    size_t package_count = 0;
    for (uint32_t depth = limit; depth >= 1; depth--) {
        package_count = merge_and_package(packages, package_count, is_coin[depth - 1], leaves);
    }

    /* Buy the cheapest items of depth 1. Each package among them buys two items a depth down. */
    size_t bought = 2 * (leaves->count - 1);
    for (uint32_t depth = 1; depth <= limit; depth++) {
        size_t coins = 0;
        for (size_t i = 0; i < bought; i++) {
            coins += is_coin[depth - 1][i];
        }
        for (size_t leaf = 0; leaf < coins; leaf++) {
            lengths[leaves->symbol[leaf]] = (uint8_t)depth;
        }
        bought = 2 * (bought - coins);
    }
}

/* Huffman's own lengths. If they do not all fit, it returns false and sorts the leaves. */
static OWN_FRAME bool find_free_lengths(uint8_t *lengths, sorted_leaves *leaves,
                                        const uint32_t *weights, size_t symbols, uint32_t limit)
{
    uint64_t wide_weights[LIMIT_MAX_SYMBOLS] = {0};
    for (size_t symbol = 0; symbol < symbols; symbol++) {
        wide_weights[symbol] = weights[symbol];
    }
    huff_trie trie;
    huff_trie_build(&trie, wide_weights, symbols, NULL, NULL);
    uint8_t depths[2 * LIMIT_MAX_SYMBOLS - 1];
    huff_trie_depths(&trie, depths);

    memset(lengths, 0, symbols);
    bool fits = true;
    for (uint32_t leaf = 0; leaf < trie.leaves; leaf++) {
        lengths[trie.nodes[leaf].symbol] = depths[leaf];
        fits &= depths[leaf] <= limit;
    }
    if (!fits) {
        memset(leaves, 0, sizeof *leaves);
        sort_leaves(leaves, &trie);
    }
    return fits;
}

void huff_deflate_lengths(uint8_t *lengths, const uint32_t *weights, size_t symbols, uint32_t limit)
{
    sorted_leaves leaves;
    if (!find_free_lengths(lengths, &leaves, weights, symbols, limit)) {
        package_merge(lengths, &leaves, limit);
    }
}
