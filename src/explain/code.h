/* The symbols and their codewords, whether Huffman's algorithm built them or the user gave them. */
#ifndef HUFF_EXPLAIN_CODE_H
#define HUFF_EXPLAIN_CODE_H

#include "huff_code.h"
#include "weight.h"

enum { MAX_NAME_SIZE = 32, MAX_CODEWORD_BITS = 128 };

typedef struct symbol {
    span name;
    const char *label;    /* The name, made visible. */
    uint64_t weight;      /* 0 in a given code. */
    const char *codeword; /* Of '0' and '1'. NULL if the code is built and the weight is 0. */
    size_t length;
} symbol;

/* A row of symbols. */
typedef struct reading {
    const symbol **symbols;
    size_t size;
} reading;

typedef enum code_source { FROM_FILE, FROM_TEXT, FROM_WEIGHTS, FROM_CODEWORDS } code_source;

typedef struct codebook {
    code_source source;
    size_t size;
    symbol symbols[HUFF_MAX_SYMBOLS]; /* In the order that breaks ties. */
    weight_unit unit;
    uint64_t total;

    /* Of a built code. heaps[k] is the min-heap after k merges: it has trie.leaves - k nodes. */
    huff_trie trie;
    const uint16_t *heaps[HUFF_MAX_SYMBOLS];
} codebook;

static inline bool is_built(const codebook *code)
{
    return code->source != FROM_CODEWORDS;
}

static inline size_t merge_count(const codebook *code)
{
    return code->trie.leaves > 0 ? code->trie.leaves - 1 : 0;
}

/* There must be room for it. */
symbol *add_symbol(codebook *code, span name, uint64_t weight);

/* Runs the compressor's own algorithm. The total must be within MAX_WEIGHT. */
void build_code(codebook *code);

/* The nodes of heaps[merges], in the order that they would leave it. */
const uint16_t *queue_after(const codebook *code, size_t merges);

/* All the symbols. Equal weights keep their order. */
reading heaviest_first(const codebook *code);

#endif
