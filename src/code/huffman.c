/* Huffman's algorithm: merge the two lightest trees until one is left. */
#include "code/heap.h"
#include "huff_code.h"

static huff_status make_leaves(huff_trie *trie, const uint64_t *weights, size_t symbols)
{
    uint32_t leaves = 0;
    uint64_t total = 0;
    for (size_t symbol = 0; symbol < symbols; symbol++) {
        if (weights[symbol] > UINT64_MAX - total) {
            return HUFF_ERROR_TOO_LARGE;
        }
        total += weights[symbol];
        /* A symbol of no weight is overwritten by the next. */
        trie->nodes[leaves] =
            (huff_node){weights[symbol], {HUFF_NO_NODE, HUFF_NO_NODE}, (uint16_t)symbol};
        leaves += weights[symbol] > 0;
    }
    trie->leaves = leaves;
    return HUFF_OK;
}

huff_status huff_trie_build(huff_trie *trie, const uint64_t *weights, size_t symbols,
                            huff_heap_observer *observe, void *context)
{
    if (trie == NULL || (weights == NULL && symbols > 0)) {
        return HUFF_ERROR_ARGUMENT;
    }
    trie->leaves = 0;
    trie->root = HUFF_NO_NODE;
    const huff_status status =
        symbols > HUFF_MAX_SYMBOLS ? HUFF_ERROR_TOO_LARGE : make_leaves(trie, weights, symbols);
    if (trie->leaves == 0) {
        return status;
    }

    huff_node *const nodes = trie->nodes;
    min_heap heap;
    heap_build(&heap, nodes, trie->leaves);
    for (uint16_t parent = (uint16_t)trie->leaves;; parent++) {
        if (observe != NULL) {
            observe(context, trie, &heap.node[1], heap.size);
        }
        if (heap.size == 1) {
            break;
        }
        const uint16_t left = heap_extract_min(&heap);
        const uint16_t right = heap_min(&heap);
        nodes[parent] = (huff_node){nodes[left].weight + nodes[right].weight, {left, right}, 0};
        heap_replace_min(&heap, nodes[parent].weight, parent);
    }
    trie->root = heap_min(&heap);
    return HUFF_OK;
}
