/*
 * libhuff: Huffman's algorithm on its own. This is the heap and trie code that the compressor
 * runs. Nothing here allocates, and every function is safe on any thread.
 */
#ifndef HUFF_CODE_H
#define HUFF_CODE_H

#include "huff.h"

#ifdef __cplusplus
extern "C" {
#endif

#define HUFF_MAX_SYMBOLS 1024
#define HUFF_MAX_NODES (2 * HUFF_MAX_SYMBOLS - 1)
#define HUFF_NO_NODE 0xFFFF

typedef struct huff_node {
    uint64_t weight;
    uint16_t child[2]; /* Where bits 0 and 1 lead. A leaf has HUFF_NO_NODE in both. */
    uint16_t symbol;   /* Of a leaf. */
} huff_node;

/*
 * A trie with n > 0 leaves has 2n-1 nodes: the leaves, then the internal nodes, each after both of
 * its children. So a node is a leaf if its index is below `leaves`, and the root is the last.
 */
typedef struct huff_trie {
    uint32_t leaves;
    uint32_t root; /* HUFF_NO_NODE if there are no leaves. */
    huff_node nodes[HUFF_MAX_NODES];
} huff_trie;

/*
 * Is shown the min-heap, as node indices in array order: once when it is first built, and again
 * after each merge. The node that a merge made is the highest index in the heap.
 */
typedef void huff_heap_observer(void *context, const huff_trie *trie, const uint16_t *heap,
                                size_t heap_size);

/*
 * Builds an optimal prefix code for symbols 0 to symbols-1. Each symbol with a weight above 0 gets
 * a leaf, in symbol order. Every merge takes the two lightest nodes, the lighter as child 0; of two
 * equal weights, the lower index counts as lighter. `observe` may be NULL.
 *
 * HUFF_ERROR_TOO_LARGE means over HUFF_MAX_SYMBOLS symbols, or a sum of weights over 2^64-1.
 */
HUFF_API huff_status huff_trie_build(huff_trie *trie, const uint64_t *weights, size_t symbols,
                                     huff_heap_observer *observe, void *context);

/*
 * The path to a node, as a 128-bit number whose lowest bit is the last step. Weights of 64 bits
 * cannot make a path longer than 91. A lone leaf has length 0.
 */
typedef struct huff_codeword {
    uint64_t high;
    uint64_t low;
    uint32_t length;
} huff_codeword;

/* The functions below take a trie from huff_trie_build. */

/* Sets codewords[i] for each node i, so the array needs 2 * leaves - 1 entries. */
HUFF_API void huff_trie_codewords(const huff_trie *trie, huff_codeword *codewords);

/* Lists all 2 * leaves - 1 node indices in pre-order: a node, its child 0's subtree, its 1's. */
HUFF_API void huff_trie_preorder(const huff_trie *trie, uint16_t *order);

#define HUFF_TRIE_MAX_BYTES 320

/*
 * Writes the trie as a file holds it: in pre-order, 0 for an internal node, 1 and the 8-bit symbol
 * for a leaf, filling each byte from its highest bit. Returns the number of bits, 10 * leaves - 1;
 * or 0 if there is no leaf, or a symbol above 255.
 */
HUFF_API size_t huff_trie_write(const huff_trie *trie, uint8_t dst[HUFF_TRIE_MAX_BYTES]);

#ifdef __cplusplus
}
#endif

#endif
