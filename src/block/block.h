/* A block: one run of bytes, stored, repeated, coded under one trie, or split by a map. */
#ifndef HUFF_BLOCK_BLOCK_H
#define HUFF_BLOCK_BLOCK_H

#include "block/by_node.h"
#include "block/by_symbol.h"
#include "common/fields.h"

typedef enum block_kind {
    BLOCK_STORED = 0,
    BLOCK_REPEAT = 1,
    BLOCK_BY_SYMBOL = 2,
    BLOCK_BY_NODE = 3,
    BLOCK_TABLE_BY_SYMBOL = 4,
    BLOCK_TABLE_BY_NODE = 5,
    BLOCK_MAP = 6
} block_kind;

/*
 * Below the first size, the by-node order's padding would cost a block more than about 2%. For a
 * small part of a large chunk that is nothing, and the order is quicker down to the second size.
 */
enum { BY_NODE_MIN_SIZE = 1024, BY_NODE_QUICKER_SIZE = 96 };

enum { MAX_MAP_DEPTH = 4 };

static inline bool is_by_node(block_kind kind)
{
    return kind == BLOCK_BY_NODE || kind == BLOCK_TABLE_BY_NODE;
}

static inline bool uses_table(block_kind kind)
{
    return kind == BLOCK_TABLE_BY_SYMBOL || kind == BLOCK_TABLE_BY_NODE;
}

/* One code, in the forms that the two bit orders need. */
typedef struct block_code {
    trie_outline outline;
    node_layout layout;     /* By node */
    huff_trie trie;         /* By symbol */
    byte_codebook codebook; /* By symbol, to write */
} block_code;

/* One thread's working memory. The caller sets the fields before `own`. */
typedef struct block_coder {
    const kernel_table *kernels;
    const block_code *table;   /* The trained table, or NULL. */
    const uint8_t *input_end;  /* To read: the end of the memory that holds the blocks. */
    const uint8_t *output_end; /* To write: no block may end after this. */
    bool writes_maps;
    uint32_t least_saving; /* In 256ths: what coding a block of all values must save. */
    size_t trie_toll;      /* That share is taken of this many bytes more, for making the trie. */
    size_t least_by_node;
    byte_span output;     /* To read: see huff_by_node_read. Each payload sets it. */
    byte_span next_input; /* To write: see huff_by_node_write. */
    block_code own;
    node_scratch scratch;
    /* A stack of the bitmaps and rests of the maps that are under way. */
    alignas(KERNEL_BATCH)
        uint8_t maps[KERNEL_BATCH + MAX_MAP_DEPTH * (BLOCK_MAX_SIZE / 8 * 9 + 2 * KERNEL_MARGIN)];
} block_coder;

typedef struct block_header {
    block_kind kind;
    uint32_t size;
    uint32_t body_size; /* All that follows the header; of a map, only its common byte. */
} block_header;

/* Quick judgements of a block with these counts, which save building its trie. */
bool huff_block_is_noise(const block_coder *coder, const uint32_t counts[BYTE_VALUES], size_t size);
size_t huff_block_guess_size(block_coder *coder, const uint32_t counts[BYTE_VALUES], size_t size);

/* Finds the smallest form of a block with these counts, and leaves its code in the coder. */
block_header huff_block_plan(block_coder *coder, const uint32_t counts[BYTE_VALUES], size_t size);

static inline size_t encoded_size(block_header header)
{
    const size_t body_field = header.kind >= BLOCK_BY_SYMBOL ? varint_size(header.body_size) : 0;
    return 1 + varint_size(header.size) + body_field + header.body_size;
}

static inline block_header stored_block(size_t size)
{
    return (block_header){BLOCK_STORED, (uint32_t)size, (uint32_t)size};
}

/*
 * Writes the block just planned, or any stored block, which needs no `counts` and may lie in place
 * already. Returns the end of the output, and may overwrite KERNEL_MARGIN bytes after it. If the
 * block does not fit, or dst is NULL, it returns NULL.
 */
uint8_t *huff_block_write(block_coder *coder, block_header header, const uint32_t *counts,
                          uint8_t *dst, const uint8_t *src);

/* Takes a block of at most `most` symbols from the cursor and returns its body, or NULL. */
const uint8_t *huff_block_take(block_header *header, field_cursor *cursor, size_t most);

/* Not for a map. All `room` of dst may be overwritten, and KERNEL_MARGIN bytes after the body may
 * be read. */
huff_status huff_block_read(block_coder *coder, block_header header, const uint8_t *body,
                            uint8_t *dst, size_t room);

#endif
