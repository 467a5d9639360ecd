#include "code/regroup.h"

/* A complete subtree: 2^height leaves, from `first` on in order of weight. */
typedef struct subtree {
    uint8_t root_depth;
    uint8_t height;
    uint8_t first;
} subtree;

/* The merges, undone from the last, meet the leaves heaviest first, and so shallowest first. */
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

/* Keeps the list in order of root depth: subtrees laid out in that order always fit together. */
static void insert_subtree(subtree *list, uint32_t count, subtree added)
{
    for (; count > 0 && list[count - 1].root_depth > added.root_depth; count--) {
        list[count] = list[count - 1];
    }
    list[count] = added;
}

void huff_regroup(trie_outline *outline, const huff_trie *trie)
{
    trie_outline sorted;
    sort_leaves(&sorted, trie);

    /* 13 leaves of one depth become subtrees of 8, 4 and 1, the heaviest in the largest. */
    subtree subtrees[BYTE_VALUES];
    uint32_t count = 0;
    for (uint32_t first = 0, end = 0; first < sorted.leaves;) {
        while (end < sorted.leaves && sorted.depth[end] == sorted.depth[first]) {
            end++;
        }
        const uint32_t height = floor_log2(end - first);
        const uint32_t root_depth = sorted.depth[first] - height;
        insert_subtree(subtrees, count++,
                       (subtree){(uint8_t)root_depth, (uint8_t)height, (uint8_t)first});
        first += 1U << height;
    }

    outline->leaves = 0;
    for (uint32_t i = 0; i < count; i++) {
        const uint32_t leaves = 1U << subtrees[i].height;
        memcpy(&outline->symbol[outline->leaves], &sorted.symbol[subtrees[i].first], leaves);
        memcpy(&outline->depth[outline->leaves], &sorted.depth[subtrees[i].first], leaves);
        outline->leaves += leaves;
    }
}
