/*
 * A parent's index is above its children's, so counting down from the root meets every node after
 * its parent.
 */
#include "code/trie.h"

void huff_trie_depths(const huff_trie *trie, uint8_t *depths)
{
    const uint32_t leaves = trie->leaves;
    if (leaves == 0) {
        return;
    }
    depths[trie->root] = 0;
    for (uint32_t parent = trie->root; parent >= leaves; parent--) {
        const huff_node node = trie->nodes[parent];
        depths[node.child[0]] = depths[node.child[1]] = (uint8_t)(depths[parent] + 1);
    }
}

void huff_trie_codewords(const huff_trie *trie, huff_codeword *codewords)
{
    if (trie->leaves == 0) {
        return;
    }
    codewords[trie->root] = (huff_codeword){0, 0, 0};
    for (uint32_t parent = trie->root; parent >= trie->leaves; parent--) {
        const huff_codeword path = codewords[parent];
        for (uint32_t bit = 0; bit < 2; bit++) {
            codewords[trie->nodes[parent].child[bit]] = (huff_codeword){
                path.high << 1 | path.low >> 63, path.low << 1 | bit, path.length + 1};
        }
    }
}

static uint16_t *list_subtree(const huff_trie *trie, uint16_t node, uint16_t *order)
{
    *order++ = node;
    if (node < trie->leaves) {
        return order;
    }
    order = list_subtree(trie, trie->nodes[node].child[0], order);
    return list_subtree(trie, trie->nodes[node].child[1], order);
}

void huff_trie_preorder(const huff_trie *trie, uint16_t *order)
{
    if (trie->leaves > 0) {
        list_subtree(trie, (uint16_t)trie->root, order);
    }
}
