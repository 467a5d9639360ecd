#include "block/by_symbol.h"

void huff_codebook_from_trie(byte_codebook *codebook, const huff_trie *trie)
{
    huff_codeword codewords[BYTE_TRIE_NODES];
    huff_trie_codewords(trie, codewords);
    memset(codebook, 0, sizeof *codebook);
    for (uint32_t leaf = 0; leaf < trie->leaves; leaf++) {
        codebook->bits[trie->nodes[leaf].symbol] = codewords[leaf].low;
        codebook->length[trie->nodes[leaf].symbol] = (uint8_t)codewords[leaf].length;
    }
}

void huff_by_symbol_write(const byte_codebook *codebook, bit_writer *writer, const uint8_t *src,
                          size_t size)
{
    bit_writer out = *writer; /* A local copy cannot alias the output, so it stays in registers. */
    for (size_t i = 0; i < size; i++) {
        write_bits(&out, codebook->bits[src[i]], codebook->length[src[i]]);
    }
    *writer = out;
}

size_t huff_by_symbol_read(const huff_trie *trie, bit_reader *reader, uint8_t *dst, size_t size)
{
    const uint8_t *const data = reader->data;
    const size_t end = reader->size * 8;
    const size_t root = trie->root;
    const size_t leaves = trie->leaves;
    if (root < leaves) {
        memset(dst, (uint8_t)trie->nodes[root].symbol, size); /* Its codeword has no bits. */
        return size;
    }
    size_t done = 0;
    size_t used = reader->position;
    /* Where a codeword ends is hard to predict, so every node is taken for a leaf at first. */
    for (size_t position = used, node = root; position < end && done < size;) {
        const size_t bit = (size_t)data[position / 8] >> (7 - position % 8) & 1;
        const size_t child = trie->nodes[node].child[bit];
        const bool is_leaf = child < leaves;
        position++;
        dst[done] = (uint8_t)trie->nodes[child].symbol;
        done += is_leaf;
        used = is_leaf ? position : used;
        node = is_leaf ? root : child;
    }
    reader->position = used;
    return done;
}
