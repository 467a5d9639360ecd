/* The textbook bit order: one codeword after another. */
#ifndef HUFF_BLOCK_BY_SYMBOL_H
#define HUFF_BLOCK_BY_SYMBOL_H

#include "code/bits.h"
#include "code/trie.h"

typedef struct byte_codebook {
    uint64_t bits[BYTE_VALUES];
    uint8_t length[BYTE_VALUES]; /* 0 for a byte that has no leaf. */
} byte_codebook;

/* The trie must be of bytes, and no deeper than BIT_WRITER_MAX_BITS. */
void huff_codebook_from_trie(byte_codebook *codebook, const huff_trie *trie);

void huff_by_symbol_write(const byte_codebook *codebook, bit_writer *writer, const uint8_t *src,
                          size_t size);

/*
 * Walks the trie, one bit a step, for up to `size` symbols, and returns how many it found. If the
 * bits run out, the reader is left at the start of the unfinished codeword, whose place in
 * dst may have been overwritten.
 */
size_t huff_by_symbol_read(const huff_trie *trie, bit_reader *reader, uint8_t *dst, size_t size);

#endif
