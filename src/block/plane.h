/* A plane: up to a chunk's worth of bytes, as a series of blocks. */
#ifndef HUFF_BLOCK_PLANE_H
#define HUFF_BLOCK_PLANE_H

#include "block/block.h"
#include "code/entropy.h"

enum {
    /* Smaller blocks spend too long on their tries, and larger ones fall out of the cache. */
    FIXED_BLOCK_SIZE = 128 * 1024,
    SPLIT_UNIT = 4096,
    SPLIT_MAX_UNITS = BLOCK_MAX_SIZE / SPLIT_UNIT
};

/* Where to cut a plane into blocks. */
typedef struct plane_split {
    uint32_t blocks;
    uint32_t size[SPLIT_MAX_UNITS];
    uint32_t counts[SPLIT_MAX_UNITS][BYTE_VALUES];
} plane_split;

/* Cuts wherever a new trie should pay for itself. */
void huff_plane_split(plane_split *split, const kernel_table *kernels, const uint8_t *src,
                      size_t size);

/* Whether a sample shows that no fixed block of the plane is worth counting. */
bool huff_plane_is_noise(const block_coder *coder, const uint8_t *src, size_t size);

/*
 * Writes at most BLOCK_MAX_SIZE bytes, in fixed blocks if `split` is NULL. Returns the end of the
 * output or NULL, as huff_block_write does.
 */
uint8_t *huff_plane_write(block_coder *coder, const plane_split *split, uint8_t *dst,
                          const uint8_t *src, size_t size);

/* Reads a plane of `size` bytes into dst, all `room` of which may be overwritten. */
void huff_plane_read(block_coder *coder, field_cursor *cursor, uint8_t *dst, size_t size,
                     size_t room);

/* Steps over a plane, and counts its blocks. */
void huff_plane_count(huff_chunk_info *info, field_cursor *cursor, size_t size);

/* If the next plane is one stored block, takes it and returns its bytes. Otherwise NULL. */
const uint8_t *huff_plane_borrow(field_cursor *cursor, size_t size);

#endif
