/* Huffman's algorithm: merge the two lightest trees until one is left. */
#include "code/heap.h"
#include "huff_code.h"

/* Returns false if the weights add up to more than 64 bits hold. */
static bool make_leaves(huff_trie *trie, uint64_t *total, const uint64_t *weights, size_t symbols)
{
    uint32_t leaves = 0;
    uint64_t sum = 0;
    bool fits = true;
    for (size_t symbol = 0; symbol < symbols; symbol++) {
        /* A symbol of no weight gets no leaf: the next takes its place. */
        const uint64_t weight = weights[symbol];
        trie->nodes[leaves] = (huff_node){weight, {HUFF_NO_NODE, HUFF_NO_NODE}, (uint16_t)symbol};
        leaves += weight > 0;
        sum += weight;
        fits &= sum >= weight;
    }
    trie->leaves = fits ? leaves : 0;
    *total = sum;
    return fits;
}

static void show(const huff_trie *trie, const min_heap *heap, huff_heap_observer *observe,
                 void *context)
{
    uint16_t nodes[HUFF_MAX_SYMBOLS];
    for (size_t i = 0; i < heap->size; i++) {
        nodes[i] = node_of(heap->keys[i + 1]);
    }
    observe(context, trie, nodes, heap->size);
}

static ALWAYS_INLINE void merge_all(huff_trie *trie, min_heap heap, huff_heap_observer *observe,
                                    void *context)
{
    huff_node *const nodes = trie->nodes;
    heap_build(&heap, nodes, trie->leaves);
    for (uint16_t parent = (uint16_t)trie->leaves;; parent++) {
        if (observe != NULL) {
            show(trie, &heap, observe, context);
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
}

huff_status huff_trie_build(huff_trie *trie, const uint64_t *weights, size_t symbols,
                            huff_heap_observer *observe, void *context)
{
    if (trie == NULL || (weights == NULL && symbols > 0)) {
        return HUFF_ERROR_ARGUMENT;
    }
    trie->leaves = 0;
    trie->root = HUFF_NO_NODE;
    uint64_t total = 0;
    if (symbols > HUFF_MAX_SYMBOLS || !make_leaves(trie, &total, weights, symbols)) {
        return HUFF_ERROR_TOO_LARGE;
    }
    /* The first call is the usual one, and its constants make it the quicker. */
    uint64_t keys[HEAP_SLOTS];
    if (trie->leaves > 0 && trie->leaves < HUFF_MAX_SYMBOLS / 2 && total <= MOST_KEYED_WEIGHT &&
        observe == NULL) {
        merge_all(trie, (min_heap){0, 0, NULL, keys}, NULL, NULL);
    } else if (trie->leaves > 0) {
        merge_all(trie, (min_heap){0, 0, trie->nodes, keys}, observe, context);
    }
    return HUFF_OK;
}
