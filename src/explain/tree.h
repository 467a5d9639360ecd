/*
 * The tree that a code's codewords spell out. Unlike a huff_trie, it can show any given code: a
 * node may lack a child, and a symbol may sit on an inner node or share its node with others.
 */
#ifndef HUFF_EXPLAIN_TREE_H
#define HUFF_EXPLAIN_TREE_H

#include "code.h"

typedef struct tree_symbol {
    const symbol *owner;
    struct tree_symbol *next;
} tree_symbol;

typedef struct tree_node {
    struct tree_node *child[2];
    tree_symbol *symbols; /* Those whose codeword ends here, in the code's order. */
    uint64_t weight;      /* Of all the symbols here and below. */
} tree_node;

static inline bool is_leaf(const tree_node *node)
{
    return node->child[0] == NULL && node->child[1] == NULL;
}

/* NULL if no symbol has a codeword. */
const tree_node *grow_tree(const codebook *code);

/* What a drawing says about a node. A part that does not apply is "". */
typedef struct node_caption {
    const char *symbols;
    const char *weight;
    const char *codeword;
} node_caption;

node_caption caption_of(const codebook *code, const tree_node *node);

#endif
