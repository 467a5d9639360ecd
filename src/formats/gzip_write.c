#include "formats/gzip.h"

#include "block/split.h"
#include "formats/deflate_block.h"

enum { UNIT = 8192, MAX_BLOCKS = GZIP_MAX_CHUNK / UNIT };

/* About what a code's description takes, plus a little for the time that it takes to build. */
static const split_rules RULES = {UNIT,
                                  {.header = STORED_HEADER_SIZE * COST_PER_BYTE,
                                   .code = 160 * COST_PER_BIT,
                                   .leaf = 2 * COST_PER_BIT}};

_Static_assert((int)MAX_BLOCKS <= (int)SPLIT_MAX_UNITS, "the splitter can take a whole chunk");
_Static_assert((GZIP_MAX_CHUNK / STORED_MAX_SIZE + 1) * STORED_HEADER_SIZE <= GZIP_CHUNK_GROWTH,
               "a stored chunk keeps to the promised growth");
/* At worst each block is stored, and an empty stored block follows the last. */
_Static_assert(GZIP_CHUNK_GROWTH + (MAX_BLOCKS + 1) * (STORED_HEADER_SIZE + 1) +
                       BIT_WRITER_MARGIN <=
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

static void find_blocks(block_list *list, const kernel_table *kernels, const uint8_t *src,
                        size_t size)
{
    /* A short message has no choice to make, and need not wait for the table. */
    if (size <= UNIT) {
        list->blocks = 1;
        list->size[0] = (uint32_t)size;
        kernels->count(list->counts[0], src, size);
        return;
    }
    entropy_table entropy;
    huff_entropy_table_init(&entropy);
    huff_split(list, &RULES, kernels, &entropy, src, size);
}

size_t huff_gzip_chunk(const kernel_table *kernels, uint8_t *dst, const uint8_t *src, size_t size)
{
    uint32_t sizes[MAX_BLOCKS];
    uint32_t counts[MAX_BLOCKS][BYTE_VALUES];
    block_list list = {0, sizes, counts};
    find_blocks(&list, kernels, src, size);
    low_bit_writer writer = {dst, 0, 0};
    for (size_t i = 0, done = 0; i < list.blocks; done += sizes[i++]) {
        huff_deflate_block(&writer, src + done, sizes[i], counts[i]);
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
