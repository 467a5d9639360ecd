#include "costs.h"

#include <math.h>

/*
 * Fano's method: cut the sorted symbols where the two parts weigh most nearly the same, at the
 * earlier of two such places. Every cut adds one bit to each symbol in it.
 */
static uint64_t shannon_fano_bits(const symbol *const *sorted, size_t size, uint64_t weight)
{
    if (size < 2) {
        return 0;
    }
    size_t cut = 1;
    uint64_t before = sorted[0]->weight;
    while (2 * before + sorted[cut]->weight < weight) {
        before += sorted[cut++]->weight;
    }
    return weight + shannon_fano_bits(sorted, cut, before) +
           shannon_fano_bits(sorted + cut, size - cut, weight - before);
}

code_costs measure_costs(const codebook *code)
{
    const size_t leaves = code->trie.leaves;
    const reading sorted = heaviest_first(code);
    code_costs costs = {.shape_bits = leaves + merge_count(code)};
    costs.shannon_fano = shannon_fano_bits(sorted.symbols, leaves, code->total);
    for (size_t codewords = 1; codewords < leaves; codewords *= 2) {
        costs.fixed += code->total;
    }
    for (size_t i = 0; i < leaves; i++) {
        const symbol *const leaf = sorted.symbols[i];
        const double share = (double)leaf->weight / (double)code->total;
        size_t bytes;
        stored_form(leaf->name, &bytes);
        costs.huffman += leaf->weight * leaf->length;
        costs.entropy -= share * log2(share);
        costs.symbol_bits += 8 * bytes;
        costs.input_bytes += code->source == FROM_WEIGHTS ? 0 : leaf->weight * bytes;
    }
    return costs;
}
