/*
 * A map takes a block under one bit a symbol. It is a bitmap of where the commonest byte is not,
 * and the rest of the bytes; both are blocks in turn. The bitmap is just a fork's bits.
 */
#ifndef HUFF_BLOCK_MAP_H
#define HUFF_BLOCK_MAP_H

#include "block/block.h"

/* How far inside other maps a block is. */
typedef struct map_nest {
    uint32_t depth;
    size_t used; /* Of the coder's stack. */
} map_nest;

static const map_nest OUTERMOST = {0, KERNEL_BATCH};

/*
 * If a sample shows that nearly all the bytes are alike, writes them as a map or a repeat without
 * counting them, moves *dst on, and returns true.
 */
bool huff_map_write_sparse(block_coder *coder, uint8_t **dst, const uint8_t *src, size_t size);

/* Plans and writes a block with these counts, or a map where that is smaller. */
uint8_t *huff_map_or_block_write(block_coder *coder, const uint32_t counts[BYTE_VALUES],
                                 uint8_t *dst, const uint8_t *src, size_t size);

/*
 * Reads a block of any kind, of `least` to `most` symbols, and returns how many, or 0 on failure.
 * All `room` of dst may be overwritten.
 */
size_t huff_map_or_block_read(block_coder *coder, field_cursor *cursor, uint8_t *dst, size_t least,
                              size_t most, size_t room, map_nest nest);

/* Steps over a block in the same way, and counts it and those inside it. */
size_t huff_map_or_block_count(huff_chunk_info *info, field_cursor *cursor, size_t least,
                               size_t most, uint32_t depth);

#endif
