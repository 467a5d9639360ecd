#include "formats/gzip.h"

#include "block/split.h"
#include "formats/deflate_block.h"
#include "formats/stack.h"

enum { UNIT = 8192, MAX_BLOCKS = GZIP_MAX_CHUNK / UNIT };

typedef uint32_t byte_counts[BYTE_VALUES];

/* About what a code's description takes, plus a little for the time that it takes to build. */
static const split_rules RULES = {UNIT,
                                  {.header = STORED_HEADER_SIZE * COST_PER_BYTE,
                                   .code = 160 * COST_PER_BIT,
                                   .leaf = 2 * COST_PER_BIT}};

_Static_assert((int)MAX_BLOCKS <= (int)SPLIT_MAX_UNITS, "the splitter can take a whole chunk");
_Static_assert((GZIP_MAX_CHUNK / STORED_MAX_SIZE + 1) * STORED_HEADER_SIZE <= GZIP_CHUNK_GROWTH,
               "a stored chunk keeps to the promised growth");
/* At worst each block is stored, and an empty stored block follows the last. */
_Static_assert(GZIP_CHUNK_GROWTH + (MAX_BLOCKS + 1) * (STORED_HEADER_SIZE + 1) + BIT_WRITER_MARGIN +
                       sizeof(uint32_t) <=
                   GZIP_CHUNK_MARGIN,
               "the margin holds a chunk's blocks before they are compared with storing it whole");

size_t huff_gzip_header(uint8_t *dst)
{
    /* No name and no time, so that the same content always gives the same file. */
    enum { METHOD_DEFLATE = 8, SYSTEM_UNIX = 3 };
    static const uint8_t header[GZIP_HEADER_SIZE] = {GZIP_MAGIC & 0xFF, GZIP_MAGIC >> 8,
                                                     METHOD_DEFLATE, [9] = SYSTEM_UNIX};
    memcpy(dst, header, sizeof header);
    return sizeof header;
}

/* The last `blocks` sets of counts that fit in the output's buffer. */
static byte_counts *counts_at_end(uint8_t *dst, size_t size, size_t blocks)
{
    uint8_t *const end = dst + size + GZIP_CHUNK_MARGIN;
    return (byte_counts *)(end - (uintptr_t)end % sizeof(uint32_t)) - blocks;
}

/*
 * The blocks' counts would crowd the stack, so they wait at the end of the output's buffer. No
 * block grows, so the output cannot reach the counts of a block of at least their size.
 */
static OWN_FRAME void find_blocks(block_list *list, const kernel_table *kernels, uint8_t *dst,
                                  const uint8_t *src, size_t size)
{
    list->counts = counts_at_end(dst, size, round_up(size, UNIT) / UNIT);

    huff_split(list, &RULES, kernels, src, size);
    list->counts = memmove(counts_at_end(dst, size, list->blocks), list->counts,
                           list->blocks * sizeof(byte_counts));
}

size_t huff_gzip_chunk(const kernel_table *kernels, uint8_t *dst, const uint8_t *src, size_t size)
{
    uint32_t sizes[MAX_BLOCKS] = {(uint32_t)size};
    block_list list = {1, sizes, NULL};
    if (size > UNIT) {
        find_blocks(&list, kernels, dst, src, size);
    }
    low_bit_writer writer = {dst, 0, 0};
    for (size_t i = 0, done = 0; i < list.blocks; done += sizes[i++]) {
        byte_counts counts;
        if (list.counts != NULL && sizes[i] >= sizeof counts) {
            memcpy(counts, list.counts[i], sizeof counts);
        } else {
            kernels->count(counts, src + done, sizes[i]);
        }
        huff_deflate_block(&writer, src + done, sizes[i], counts);
    }
    if ((size_t)(huff_deflate_align(&writer) - dst) > deflate_stored_size(size)) {
        writer.next = dst;
        huff_deflate_store(&writer, src, size);
    }
    return (size_t)(writer.next - dst);
}

size_t huff_gzip_trailer(uint8_t *dst, uint32_t crc, uint64_t size)
{
    /* From the lowest bit: 1 for final, 1 0 for the fixed code, and its end of block, all zeros. */
    enum { EMPTY_FINAL_BLOCK = 0x0003 };
    store_le(dst, EMPTY_FINAL_BLOCK, 2);
    store_le(dst + 2, crc, 4);
    store_le(dst + 6, size, 4); /* The format keeps only the size's lowest 32 bits. */
    return GZIP_TRAILER_SIZE;
}
