/* Reading a finished trie. huff_code.h declares the public part. */
#ifndef HUFF_CODE_TRIE_H
#define HUFF_CODE_TRIE_H

#include "huff_code.h"

enum { BYTE_VALUES = 256, BYTE_TRIE_NODES = 2 * BYTE_VALUES - 1 };

/* Sets depths[i] for each node i. A leaf's depth is the length of its codeword. */
void huff_trie_depths(const huff_trie *trie, uint8_t *depths);

#endif
