#include "block/block.h"
#include "code/entropy.h"
#include "code/regroup.h"

/* With `trie_bits` of 0, the code is the trained table. */
static block_header plan_coded(const block_code *code, size_t trie_bits, const uint32_t *counts,
                               size_t size, bool by_node)
{
    if (by_node) {
        const size_t body = bytes_for_bits(trie_bits) + huff_by_node_size(&code->layout, counts);
        return (block_header){trie_bits > 0 ? BLOCK_BY_NODE : BLOCK_TABLE_BY_NODE, (uint32_t)size,
                              (uint32_t)body};
    }
    size_t bits = trie_bits;
    for (uint32_t leaf = 0; leaf < code->outline.leaves; leaf++) {
        bits += (size_t)counts[code->outline.symbol[leaf]] * code->outline.depth[leaf];
    }
    return (block_header){trie_bits > 0 ? BLOCK_BY_SYMBOL : BLOCK_TABLE_BY_SYMBOL, (uint32_t)size,
                          (uint32_t)bytes_for_bits(bits)};
}

static block_header smaller(block_header preferred, block_header other)
{
    return encoded_size(other) < encoded_size(preferred) ? other : preferred;
}

static bool could_be_noise(const uint32_t counts[BYTE_VALUES], size_t size)
{
    uint32_t absent = 0;
    for (size_t byte = 0; byte < BYTE_VALUES; byte++) {
        absent += counts[byte] == 0;
    }
    return size < BY_NODE_MIN_SIZE || absent < BYTE_VALUES / 4;
}

/* No code beats the entropy, and a trie costs more than the estimate can be out by. */
bool huff_block_is_noise(const block_coder *coder, const uint32_t counts[BYTE_VALUES], size_t size)
{
    static const block_prices PRICES = {.leaf = 9 * COST_PER_BIT, .has_repeat = true};
    const uint64_t toll =
        size < BY_NODE_MIN_SIZE ? 0 : (size + coder->trie_toll) * coder->least_saving / 256;
    return coder->table == NULL && could_be_noise(counts, size) &&
           huff_estimate_block(&PRICES, counts, (uint32_t)size) >= (size - toll) * COST_PER_BYTE;
}

size_t huff_block_guess_size(block_coder *coder, const uint32_t counts[BYTE_VALUES], size_t size)
{
    static const block_prices PRICES = {.header = 4 * COST_PER_BYTE, .leaf = 10 * COST_PER_BIT};
    return coder->table != NULL
               ? encoded_size(huff_block_plan(coder, counts, size))
               : (size_t)(huff_estimate_block(&PRICES, counts, (uint32_t)size) / COST_PER_BYTE);
}

block_header huff_block_plan(block_coder *coder, const uint32_t counts[BYTE_VALUES], size_t size)
{
    block_code *const own = &coder->own;
    uint64_t weights[BYTE_VALUES];
    for (size_t byte = 0; byte < BYTE_VALUES; byte++) {
        weights[byte] = counts[byte];
    }
    huff_trie_build(&own->trie, weights, BYTE_VALUES, NULL, NULL);
    if (own->trie.leaves == 1) {
        return (block_header){BLOCK_REPEAT, (uint32_t)size, 1};
    }
    huff_regroup(&own->outline, &own->trie);
    const bool by_node = size >= coder->least_by_node;
    if (by_node) {
        huff_layout_from_outline(&own->layout, &own->outline);
    }
    const block_header best =
        smaller(stored_block(size),
                plan_coded(own, outline_bits(own->outline.leaves), counts, size, by_node));
    return coder->table == NULL ? best
                                : smaller(best, plan_coded(coder->table, 0, counts, size, by_node));
}

static void write_coded(block_coder *coder, block_header header, const uint32_t *counts,
                        uint8_t *body, const uint8_t *src)
{
    const block_code *const code = uses_table(header.kind) ? coder->table : &coder->own;
    bit_writer writer = {0};
    writer.next = body;
    if (!uses_table(header.kind)) {
        huff_outline_write(&code->outline, &writer);
    }
    if (is_by_node(header.kind)) {
        huff_by_node_write(coder->kernels, &coder->scratch, &code->layout, counts,
                           finish_bits(&writer), src, &coder->next_input);
        return;
    }
    if (!uses_table(header.kind)) {
        huff_outline_to_trie(&code->outline, &coder->own.trie);
        huff_codebook_from_trie(&coder->own.codebook, &code->trie);
    }
    huff_by_symbol_write(&code->codebook, &writer, src, header.size);
    finish_bits(&writer);
}

uint8_t *huff_block_write(block_coder *coder, block_header header, const uint32_t *counts,
                          uint8_t *dst, const uint8_t *src)
{
    if (dst == NULL || (ptrdiff_t)encoded_size(header) > coder->output_end - dst) {
        return NULL;
    }
    dst = put_le(dst, header.kind, 1);
    dst = put_varint(dst, header.size);
    if (header.kind == BLOCK_STORED || header.kind == BLOCK_REPEAT) {
        return dst == src ? dst + header.body_size : put_bytes(dst, src, header.body_size);
    }
    dst = put_varint(dst, header.body_size);
    write_coded(coder, header, counts, dst, src);
    return dst + header.body_size;
}
