/* A binary min-heap of trie nodes, lightest first. Slot 1 is the top; slot k has 2k and 2k+1. */
#ifndef HUFF_CODE_HEAP_H
#define HUFF_CODE_HEAP_H

#include <stdbool.h>

#include "huff_code.h"

/* A slot's weight is kept beside its node, so that a comparison need not look in the trie. */
typedef struct min_heap {
    size_t size;
    uint64_t weight[HUFF_MAX_SYMBOLS + 1];
    uint16_t node[HUFF_MAX_SYMBOLS + 1];
} min_heap;

/*
 * The tie rule, which regroup.c relies on: of two equal weights, the lower node index is lighter.
 * The sum cannot wrap, as both weights are at least 1 and add up to less than 2^64.
 */
static inline bool is_lighter(uint64_t weight, uint16_t node, uint64_t other_weight,
                              uint16_t other_node)
{
    return weight < other_weight + (node < other_node);
}

/* Puts a node in `slot`, then moves it down until neither child is lighter. */
static inline void heap_sink(min_heap *heap, size_t slot, uint64_t weight, uint16_t node)
{
    const size_t size = heap->size;
    for (size_t child = 2 * slot; child <= size; child = 2 * slot) {
        if (child < size) {
            child += is_lighter(heap->weight[child + 1], heap->node[child + 1], heap->weight[child],
                                heap->node[child]);
        }
        if (is_lighter(weight, node, heap->weight[child], heap->node[child])) {
            break;
        }
        heap->weight[slot] = heap->weight[child];
        heap->node[slot] = heap->node[child];
        slot = child;
    }
    heap->weight[slot] = weight;
    heap->node[slot] = node;
}

/* Makes a heap of nodes 0 to count-1, bottom up, in linear time. */
static inline void heap_build(min_heap *heap, const huff_node *nodes, size_t count)
{
    heap->size = count;
    for (size_t slot = count; slot >= 1; slot--) {
        heap_sink(heap, slot, nodes[slot - 1].weight, (uint16_t)(slot - 1));
    }
}

static inline uint16_t heap_min(const min_heap *heap)
{
    return heap->node[1];
}

static inline uint16_t heap_extract_min(min_heap *heap)
{
    const uint16_t lightest = heap_min(heap);
    const size_t last = heap->size--;
    heap_sink(heap, 1, heap->weight[last], heap->node[last]);
    return lightest;
}

/* An extraction and an insertion for the price of one. */
static inline void heap_replace_min(min_heap *heap, uint64_t weight, uint16_t node)
{
    heap_sink(heap, 1, weight, node);
}

#endif
