/* A binary min-heap of trie nodes, lightest first. Slot 1 is the top; slot k has 2k and 2k+1. */
#ifndef HUFF_CODE_HEAP_H
#define HUFF_CODE_HEAP_H

#include <stdbool.h>

#include "common/bytes.h"
#include "huff_code.h"

/*
 * A key is a node's index, under its weight. So one comparison tells which node is lighter, and of
 * two equal weights the lower index is: regroup.c relies on that rule.
 */
enum { NODE_BITS = 11, HEAP_SLOTS = HUFF_MAX_SYMBOLS + 4 };
_Static_assert(HUFF_MAX_NODES < 1 << NODE_BITS, "an index fits under its weight");

static const uint64_t MOST_KEYED_WEIGHT = UINT64_MAX >> NODE_BITS;
static const uint64_t NO_KEY = UINT64_MAX; /* Heavier than any, and in every slot past the end. */

typedef struct min_heap {
    size_t size;
    size_t bottom; /* The first slot of the last level. */
    /* NULL, or where to look up weights. That is needed if they are too large for keys, or if the
     * last level is in the upper half of the slots. */
    const huff_node *nodes;
    uint64_t *keys; /* HEAP_SLOTS of them. */
} min_heap;

static inline uint16_t node_of(uint64_t key)
{
    return (uint16_t)(key % (1 << NODE_BITS));
}

static ALWAYS_INLINE uint64_t key_of(const min_heap *heap, uint64_t weight, size_t node)
{
    return (heap->nodes == NULL ? weight << NODE_BITS : 0) | node;
}

static ALWAYS_INLINE bool is_lighter(const min_heap *heap, uint64_t key, uint64_t other)
{
    if (heap->nodes == NULL || key == NO_KEY || other == NO_KEY ||
        heap->nodes[key].weight == heap->nodes[other].weight) {
        return key < other;
    }
    return heap->nodes[key].weight < heap->nodes[other].weight;
}

/* Returns the lighter of two keys, and leaves the other in `key`. */
static ALWAYS_INLINE uint64_t take_lighter(const min_heap *heap, uint64_t *key, uint64_t other)
{
    const uint64_t lighter = is_lighter(heap, *key, other) ? *key : other;
    *key ^= other ^ lighter;
    return lighter;
}

static ALWAYS_INLINE bool has_children(const min_heap *heap, size_t slot)
{
    return slot < heap->bottom && (heap->nodes == NULL || 2 * slot <= heap->size);
}

/* Reads both keys, so that neither waits for the choice. */
static ALWAYS_INLINE uint64_t either(bool takes_second, uint64_t first, uint64_t second)
{
    return first ^ ((first ^ second) & (0 - (uint64_t)takes_second));
}

/*
 * Puts a key in `slot`, then moves it down until neither child is lighter. Where it stops is hard
 * to predict, so the loop always goes to the bottom: from there on it puts each child back as it
 * was. The four grandchildren are read while the children are compared.
 */
static ALWAYS_INLINE void heap_sink(const min_heap *heap, size_t slot, uint64_t key)
{
    uint64_t *const keys = heap->keys;
    if (has_children(heap, slot)) {
        uint64_t left = keys[2 * slot];
        uint64_t right = keys[2 * slot + 1];
        do {
            const uint64_t *const below =
                keys + (heap->nodes == NULL ? 4 * slot : min_size(4 * slot, HUFF_MAX_SYMBOLS));
            const bool goes_right = is_lighter(heap, right, left);
            const uint64_t child = goes_right ? right : left;
            left = either(goes_right, below[0], below[2]);
            right = either(goes_right, below[1], below[3]);
            keys[slot] = take_lighter(heap, &key, child);
            slot = 2 * slot + goes_right;
        } while (has_children(heap, slot));
    }
    keys[slot] = key;
}

/* Makes a heap of nodes 0 to count-1, bottom up, in linear time. */
static ALWAYS_INLINE void heap_build(min_heap *heap, const huff_node *nodes, size_t count)
{
    heap->size = count;
    heap->bottom = (size_t)1 << floor_log2(count);
    memset(heap->keys + count + 1, 0xFF,
           (min_size(2 * heap->bottom, HEAP_SLOTS) - count - 1) * sizeof *heap->keys);
    for (size_t slot = count; slot >= 1; slot--) {
        heap_sink(heap, slot, key_of(heap, nodes[slot - 1].weight, slot - 1));
    }
}

static ALWAYS_INLINE uint16_t heap_min(const min_heap *heap)
{
    return node_of(heap->keys[1]);
}

static ALWAYS_INLINE uint16_t heap_extract_min(min_heap *heap)
{
    const uint16_t lightest = heap_min(heap);
    const uint64_t last = heap->keys[heap->size];
    heap->keys[heap->size--] = NO_KEY;
    heap->bottom >>= heap->size < heap->bottom;
    heap_sink(heap, 1, last);
    return lightest;
}

/* An extraction and an insertion for the price of one. */
static ALWAYS_INLINE void heap_replace_min(const min_heap *heap, uint64_t weight, uint16_t node)
{
    heap_sink(heap, 1, key_of(heap, weight, node));
}

#endif
