#include "code/outline.h"

void huff_outline_from_trie(trie_outline *outline, const huff_trie *trie)
{
    uint16_t order[BYTE_TRIE_NODES];
    uint8_t depths[BYTE_TRIE_NODES];
    huff_trie_preorder(trie, order);
    huff_trie_depths(trie, depths);
    outline->leaves = 0;
    for (uint32_t i = 0; i <= trie->root; i++) {
        if (order[i] < trie->leaves) {
            outline->symbol[outline->leaves] = (uint8_t)trie->nodes[order[i]].symbol;
            outline->depth[outline->leaves++] = depths[order[i]];
        }
    }
}

void huff_outline_to_trie(const trie_outline *outline, huff_trie *trie)
{
    /* A finished subtree waits at its depth for its right sibling. */
    uint16_t waiting[BYTE_VALUES];
    memset(waiting, 0xFF, sizeof waiting);
    uint16_t parent = (uint16_t)outline->leaves;
    for (uint32_t leaf = 0; leaf < outline->leaves; leaf++) {
        trie->nodes[leaf] = (huff_node){0, {HUFF_NO_NODE, HUFF_NO_NODE}, outline->symbol[leaf]};
        uint16_t node = (uint16_t)leaf;
        uint32_t depth = outline->depth[leaf];
        for (; waiting[depth] != HUFF_NO_NODE; depth--) {
            trie->nodes[parent] = (huff_node){0, {waiting[depth], node}, 0};
            waiting[depth] = HUFF_NO_NODE;
            node = parent++;
        }
        waiting[depth] = node;
    }
    trie->leaves = outline->leaves;
    trie->root = waiting[0];
}

/* The depths of the subtrees that a pre-order walk has still to visit, the next one on top. */
typedef struct walk_stack {
    uint8_t depth[BYTE_VALUES + 8];
} walk_stack;

/*
 * Going down `levels` internal nodes from depth `from` leaves a right child behind at each level.
 * Eight depths are stored at a time, so that the usual short descent takes no branch.
 */
static inline void push_right_children(walk_stack *stack, size_t top, uint32_t from,
                                       uint32_t levels)
{
    uint32_t done = 0;
    do {
        const uint64_t depths = (from + done) * 0x0101010101010101U + 0x0807060504030201U;
        store_le(&stack->depth[top + done], depths, 8);
        done += 8;
    } while (done < levels);
}

void huff_outline_write(const trie_outline *outline, bit_writer *writer)
{
    bit_writer out = *writer;
    walk_stack stack = {{0}};
    size_t top = 1;
    for (uint32_t leaf = 0; leaf < outline->leaves; leaf++) {
        const uint32_t from = stack.depth[--top];
        uint32_t zeros = outline->depth[leaf] - from;
        push_right_children(&stack, top, from, zeros);
        top += zeros;
        for (; zeros > 32; zeros -= 32) {
            write_bits(&out, 0, 32);
        }
        write_bits(&out, 0x100U | outline->symbol[leaf], zeros + 9);
    }
    *writer = out;
}

huff_status huff_outline_read(trie_outline *outline, bit_reader *reader)
{
    bit_reader in = *reader;
    walk_stack stack = {{0}};
    size_t top = 1;
    uint32_t leaves = 0;
    while (top > 0) {
        /* Each turn takes the zeros before a leaf and the leaf, or 8 zeros of a longer run. */
        uint64_t window = peek_bits(&in);
#pragma GCC unroll 3
        for (size_t turn = 0; turn < 3 && top > 0; turn++) {
            const uint32_t zeros = 63 - floor_log2(window | (uint64_t)1 << 55);
            const uint32_t length = zeros < 8 ? zeros + 9 : zeros;
            if (leaves + top + min_size(zeros, bits_left(&in)) > BYTE_VALUES) {
                return HUFF_ERROR_DAMAGED;
            }
            if (length > bits_left(&in)) {
                return HUFF_ERROR_TRUNCATED;
            }
            in.position += length;
            const uint32_t from = stack.depth[--top];
            push_right_children(&stack, top, from, 8);
            top += zeros;
            if (zeros < 8) {
                outline->symbol[leaves] = (uint8_t)(window >> (55 - zeros));
                outline->depth[leaves++] = (uint8_t)(from + zeros);
            } else {
                stack.depth[top++] = (uint8_t)(from + zeros);
            }
            window <<= length;
        }
    }
    outline->leaves = leaves;
    *reader = in;
    return HUFF_OK;
}

size_t huff_trie_write(const huff_trie *trie, uint8_t dst[HUFF_TRIE_MAX_BYTES])
{
    /* Leaves are in symbol order, so the last has the highest. */
    if (trie->leaves == 0 || trie->nodes[trie->leaves - 1].symbol >= BYTE_VALUES) {
        return 0;
    }
    trie_outline outline;
    huff_outline_from_trie(&outline, trie);
    uint8_t bytes[HUFF_TRIE_MAX_BYTES + BIT_WRITER_MARGIN];
    bit_writer writer = {bytes, 0, 0};
    huff_outline_write(&outline, &writer);
    memcpy(dst, bytes, (size_t)(finish_bits(&writer) - bytes));
    return outline_bits(trie->leaves);
}
