#include "code/regroup.h"

#include <stdbool.h>

/* Leaves of one depth that will lie side by side, from `first` on in order of weight. */
typedef struct fan {
    uint8_t height;
    uint8_t first;
    bool has_branch; /* The last of its 2^height places holds a subtree, and not a leaf. */
    uint16_t next;   /* Another fan whose root is at the same depth. */
} fan;

enum { NO_FAN = BYTE_VALUES };

typedef struct fan_stock {
    trie_outline sorted;
    fan fans[BYTE_VALUES];
    uint16_t by_root_depth[BYTE_VALUES];
} fan_stock;

/*
 * The merges, undone from the last, meet the leaves shallowest first, as cut_fans needs. That holds
 * only because, of two trees with equal weights, the heap gives the older first.
 */
static void sort_leaves(trie_outline *sorted, const huff_trie *trie)
{
    uint8_t depths[BYTE_TRIE_NODES];
    uint16_t order[BYTE_VALUES + 1] = {0};
    const uint32_t leaves = trie->leaves;
    uint32_t found = 0;
    huff_trie_depths(trie, depths);
    for (uint32_t parent = trie->root; parent >= leaves; parent--) {
        for (uint32_t bit = 2; bit-- > 0;) {
            order[found] = trie->nodes[parent].child[bit];
            found += trie->nodes[parent].child[bit] < leaves;
        }
    }
    for (uint32_t i = 0; i < leaves; i++) {
        sorted->symbol[i] = (uint8_t)trie->nodes[order[i]].symbol;
        sorted->depth[i] = depths[order[i]];
    }
    sorted->leaves = leaves;
}

/*
 * 12 leaves of one depth become fans of 8 and 4, the heaviest in the largest. An odd number of them
 * has an internal node beside it, so 11 become fans of 8, and of 3 and a branch.
 */
static void cut_fans(fan_stock *stock)
{
    const trie_outline *const sorted = &stock->sorted;
    for (uint32_t depth = 0; depth < BYTE_VALUES; depth++) {
        stock->by_root_depth[depth] = NO_FAN;
    }
    uint16_t count = 0;
    for (uint32_t end = sorted->leaves, start = end; end > 0; count++) {
        const uint32_t depth = sorted->depth[end - 1];
        while (start > 0 && sorted->depth[start - 1] == depth) {
            start--;
        }
        const uint32_t odd = (end - start) % 2;
        const uint32_t height = (uint32_t)__builtin_ctz(end - start + odd);
        end -= (1U << height) - odd;
        uint16_t *const list = &stock->by_root_depth[depth - height];
        stock->fans[count] = (fan){(uint8_t)height, (uint8_t)end, odd == 1, *list};
        *list = count;
    }
}

/* Fills a place at `depth`: with a fan that starts there if one is left, or else with a fork. */
static void place(trie_outline *outline, fan_stock *stock, uint32_t depth)
{
    if (stock->by_root_depth[depth] == NO_FAN) {
        place(outline, stock, depth + 1);
        place(outline, stock, depth + 1);
        return;
    }
    const fan taken = stock->fans[stock->by_root_depth[depth]];
    stock->by_root_depth[depth] = taken.next;
    const uint32_t leaves = (1U << taken.height) - (taken.has_branch ? 1U : 0U);
    memcpy(&outline->symbol[outline->leaves], &stock->sorted.symbol[taken.first], leaves);
    memcpy(&outline->depth[outline->leaves], &stock->sorted.depth[taken.first], leaves);
    outline->leaves += leaves;
    if (taken.has_branch) {
        place(outline, stock, depth + taken.height);
    }
}

void huff_regroup(trie_outline *outline, const huff_trie *trie)
{
    fan_stock stock;
    sort_leaves(&stock.sorted, trie);
    cut_fans(&stock);
    outline->leaves = 0;
    place(outline, &stock, 0);
}
