/*
 * The fast bit order: the same bits, grouped by the trie node that reads them, so that one step
 * of the walk is taken for all of a block's symbols at once. The idea is from Marcin Żukowski's
 * PivCo-Huffman (arXiv 2606.05765).
 */
#ifndef HUFF_BLOCK_BY_NODE_H
#define HUFF_BLOCK_BY_NODE_H

#include <stdalign.h>

#include "code/outline.h"
#include "kernels/kernels.h"

enum { BLOCK_MAX_SIZE = 256 * 1024 };

/*
 * A node with a field of `width` bits for each symbol that passes, which picks one of the 2^width
 * places below. In a fan they all hold leaves, except that the last may hold a subtree: its branch.
 * Any other node is a fork, of width 1. A leaf has width 0, and its rank is its place from the
 * left.
 */
typedef struct node_group {
    uint8_t first; /* The lowest rank below it. */
    uint8_t width;
    uint16_t leaves;
    /*
     * How far on its branch or right child is, or 0 if it has only leaves. Otherwise, with a width
     * of 1, its left child is the next group.
     */
    uint16_t right;
} node_group;

typedef struct node_layout {
    uint32_t count;
    node_group groups[BYTE_TRIE_NODES];         /* In pre-order. */
    uint8_t symbol[BYTE_VALUES + KERNEL_BATCH]; /* By rank. */
} node_layout;

/* A node's bytes are in one half and its children's in the other, with a gap for each level. */
typedef struct node_scratch {
    alignas(KERNEL_BATCH) uint8_t read_by_merge[KERNEL_BATCH];
    uint8_t half[2][BLOCK_MAX_SIZE + BYTE_VALUES * KERNEL_MARGIN];
} node_scratch;

/* The trie must have at least two leaves. */
void huff_layout_from_outline(node_layout *layout, const trie_outline *outline);

/* Exactly what huff_by_node_write will write for bytes with these counts. */
size_t huff_by_node_size(const node_layout *layout, const uint32_t counts[BYTE_VALUES]);

typedef struct byte_span {
    const uint8_t *start;
    size_t size;
} byte_span;

/*
 * Every byte of src must have a leaf. KERNEL_MARGIN bytes after the output are overwritten. Memory
 * would lie idle meanwhile, so it fetches from `wanted`, which loses what has been fetched.
 */
void huff_by_node_write(const kernel_table *kernels, node_scratch *scratch,
                        const node_layout *layout, const uint32_t counts[BYTE_VALUES], uint8_t *dst,
                        const uint8_t *src, byte_span *wanted);

/*
 * Decodes `size` symbols to dst, all `room` of which may be overwritten. It reads up to
 * KERNEL_MARGIN bytes after the bits. Returns false unless they are exactly `bits_size` bytes.
 * The `following` bytes after them are input that is worth fetching early. So is `output`, if dst
 * is only a stop on the way there; it loses what has been fetched. If it is empty, dst is fetched.
 */
bool huff_by_node_read(const kernel_table *kernels, node_scratch *scratch,
                       const node_layout *layout, uint8_t *dst, size_t size, size_t room,
                       const uint8_t *bits, size_t bits_size, size_t following, byte_span *output);

#endif
