#include "code.h"

#include "memory.h"

#include <stdlib.h>
#include <string.h>

symbol *add_symbol(codebook *code, span name, uint64_t weight)
{
    symbol *const added = &code->symbols[code->size++];
    *added = (symbol){.name = name, .label = visible(name), .weight = weight};
    code->total += weight;
    return added;
}

static void keep_heap(void *context, const huff_trie *trie, const uint16_t *heap, size_t size)
{
    codebook *const code = context;
    code->heaps[trie->leaves - size] =
        memcpy(allocate(size, sizeof *heap), heap, size * sizeof *heap);
}

static const char *spell(huff_codeword codeword)
{
    char *const bits = allocate(codeword.length + 1, 1);
    for (uint32_t i = 0; i < codeword.length; i++) {
        const uint64_t half = i < 64 ? codeword.low : codeword.high;
        bits[codeword.length - 1 - i] = (char)('0' + (half >> i % 64 & 1));
    }
    return bits;
}

void build_code(codebook *code)
{
    uint64_t weights[HUFF_MAX_SYMBOLS] = {0};
    for (size_t i = 0; i < code->size; i++) {
        weights[i] = code->symbols[i].weight;
    }
    huff_trie_build(&code->trie, weights, code->size, keep_heap, code);

    huff_codeword *const codewords = allocate(HUFF_MAX_NODES, sizeof *codewords);
    huff_trie_codewords(&code->trie, codewords);
    for (uint32_t leaf = 0; leaf < code->trie.leaves; leaf++) {
        symbol *const owner = &code->symbols[code->trie.nodes[leaf].symbol];
        owner->codeword = spell(codewords[leaf]);
        owner->length = codewords[leaf].length;
    }
}

const uint16_t *queue_after(const codebook *code, size_t merges)
{
    /* The later merges took the nodes in just that order, and no merge took the root. */
    const size_t leaves = code->trie.leaves;
    uint16_t *const queue = allocate(leaves - merges, sizeof *queue);
    size_t size = 0;
    queue[0] = (uint16_t)code->trie.root;
    for (size_t parent = leaves + merges; parent <= code->trie.root; parent++) {
        for (size_t bit = 0; bit < 2; bit++) {
            const uint16_t child = code->trie.nodes[parent].child[bit];
            if (child < leaves + merges) {
                queue[size++] = child;
            }
        }
    }
    return queue;
}

static int compare_weights(const void *left, const void *right)
{
    const symbol *const a = *(const symbol *const *)left;
    const symbol *const b = *(const symbol *const *)right;
    if (a->weight != b->weight) {
        return a->weight > b->weight ? -1 : 1;
    }
    return (a > b) - (a < b);
}

reading heaviest_first(const codebook *code)
{
    const reading sorted = {allocate(code->size, sizeof(const symbol *)), code->size};
    for (size_t i = 0; i < code->size; i++) {
        sorted.symbols[i] = &code->symbols[i];
    }
    qsort(sorted.symbols, sorted.size, sizeof(const symbol *), compare_weights);
    return sorted;
}
