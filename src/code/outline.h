/* A trie of bytes in its pre-order form: 0 for an internal node, 1 and the symbol for a leaf. */
#ifndef HUFF_CODE_OUTLINE_H
#define HUFF_CODE_OUTLINE_H

#include "code/bits.h"
#include "code/trie.h"

/* The leaves from left to right, with their depths. No more is needed to fix the whole trie. */
typedef struct trie_outline {
    uint32_t leaves; /* 1 to 256. */
    uint8_t symbol[BYTE_VALUES];
    uint8_t depth[BYTE_VALUES];
} trie_outline;

static inline size_t outline_bits(uint32_t leaves)
{
    return 10 * (size_t)leaves - 1;
}

/* The trie must have a leaf, and no symbol above 255. */
void huff_outline_from_trie(trie_outline *outline, const huff_trie *trie);

/* The nodes get no weights. */
void huff_outline_to_trie(const trie_outline *outline, huff_trie *trie);

void huff_outline_write(const trie_outline *outline, bit_writer *writer);

/* HUFF_ERROR_TRUNCATED if the bits run out, HUFF_ERROR_DAMAGED if there are over 256 leaves. */
huff_status huff_outline_read(trie_outline *outline, bit_reader *reader);

#endif
