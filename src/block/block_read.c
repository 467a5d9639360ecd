#include "block/block.h"

const uint8_t *huff_block_take(block_header *header, field_cursor *cursor, size_t most)
{
    const uint64_t kind = take_le(cursor, 1);
    if (kind > BLOCK_MAP) {
        cursor_fail(cursor, HUFF_ERROR_NEWER);
        return NULL;
    }
    header->kind = (block_kind)kind;
    header->size = (uint32_t)take_varint(cursor, 1, min_size(most, BLOCK_MAX_SIZE));
    header->body_size = kind == BLOCK_STORED ? header->size
                        : kind == BLOCK_REPEAT || kind == BLOCK_MAP
                            ? 1
                            : (uint32_t)take_varint(cursor, 1, cursor->left);
    return take_bytes(cursor, header->body_size);
}

/* Reads the block's own trie into the form that its bit order needs. */
static bool read_own_code(block_code *code, block_kind kind, bit_reader *reader)
{
    if (huff_outline_read(&code->outline, reader) != HUFF_OK || code->outline.leaves < 2) {
        return false;
    }
    if (is_by_node(kind)) {
        huff_layout_from_outline(&code->layout, &code->outline);
    } else {
        huff_outline_to_trie(&code->outline, &code->trie);
    }
    return true;
}

static bool read_coded(block_coder *coder, block_header header, const uint8_t *body, uint8_t *dst,
                       size_t room)
{
    const block_code *const code = uses_table(header.kind) ? coder->table : &coder->own;
    bit_reader reader = {body, header.body_size, 0};
    if (uses_table(header.kind) ? code == NULL
                                : !read_own_code(&coder->own, header.kind, &reader)) {
        return false;
    }
    if (is_by_node(header.kind)) {
        const size_t trie_size = bytes_for_bits(reader.position);
        return huff_by_node_read(coder->kernels, &coder->scratch, &code->layout, dst, header.size,
                                 room, body + trie_size, header.body_size - trie_size,
                                 (size_t)(coder->input_end - (body + header.body_size)),
                                 &coder->output);
    }
    return huff_by_symbol_read(&code->trie, &reader, dst, header.size) == header.size &&
           bits_left(&reader) < 8;
}

huff_status huff_block_read(block_coder *coder, block_header header, const uint8_t *body,
                            uint8_t *dst, size_t room)
{
    if (header.kind == BLOCK_STORED) {
        memcpy(dst, body, header.size);
    } else if (header.kind == BLOCK_REPEAT) {
        memset(dst, body[0], header.size);
    } else if (!read_coded(coder, header, body, dst, room)) {
        return HUFF_ERROR_DAMAGED;
    }
    return HUFF_OK;
}
