#ifndef HUFF_CODE_REGROUP_H
#define HUFF_CODE_REGROUP_H

#include "code/outline.h"

/*
 * Gives every leaf of a trie from huff_trie_build the same depth as before, and so the code the
 * same cost, but gathers leaves of equal depth into fans, which the by-node order handles in one
 * pass. A fan is a complete subtree, except that a subtree may take the place of its last leaf.
 * The trie must be of bytes, with at least two leaves.
 */
void huff_regroup(trie_outline *outline, const huff_trie *trie);

#endif
