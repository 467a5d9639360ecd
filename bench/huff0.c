/*
 * huff0, the Huffman coder inside libzstd, at its fastest: four streams, 128 KiB blocks, table log
 * 11 and its assembly loops. Each block is kept behind its size in four bytes. It has no checksum.
 */
#include <string.h>
#include <zstd.h>

#include "codecs.h"

#if ZSTD_VERSION_NUMBER < 10504
#error "huff0's functions take other arguments before libzstd 1.5.4"
#endif

/* libzstd installs no header for these. */
size_t HUF_compress4X_repeat(void *dst, size_t capacity, const void *src, size_t size,
                             unsigned max_symbol, unsigned table_log, void *workspace,
                             size_t workspace_size, size_t *table, int *repeat, int flags);
size_t HUF_decompress4X_hufOnly_wksp(uint32_t *table, void *dst, size_t size, const void *src,
                                     size_t src_size, void *workspace, size_t workspace_size,
                                     int flags);

enum { BLOCK_SIZE = 128 * 1024, TABLE_LOG = 11, DECODER_TABLE_LOG = 12, WORKSPACE_WORDS = 2048 };

static int cpu_flags(void)
{
#if defined(__x86_64__)
    return __builtin_cpu_supports("bmi2") != 0;
#else
    return 0;
#endif
}

size_t huff0_compress(uint8_t *dst, size_t capacity, const uint8_t *src, size_t size)
{
    uint64_t workspace[WORKSPACE_WORDS];
    size_t table[258];
    size_t written = 0;
    for (size_t done = 0; done < size; done += BLOCK_SIZE) {
        const size_t block = size - done < BLOCK_SIZE ? size - done : BLOCK_SIZE;
        if (capacity - written < block + 4) {
            return 0;
        }
        uint8_t *const body = dst + written + 4;
        int repeat = 0;
        size_t coded =
            HUF_compress4X_repeat(body, capacity - written - 4, src + done, block, 255, TABLE_LOG,
                                  workspace, sizeof workspace, table, &repeat, cpu_flags());
        if (coded == 0 || coded >= block) {
            memcpy(body, src + done, block);
            coded = block;
        }
        memcpy(dst + written, &(uint32_t){(uint32_t)coded}, 4);
        written += 4 + coded;
    }
    return written;
}

size_t huff0_expand(uint8_t *dst, size_t capacity, const uint8_t *src, size_t size)
{
    uint64_t workspace[WORKSPACE_WORDS];
    uint32_t table[1 + (1 << DECODER_TABLE_LOG)];
    size_t done = 0;
    for (const uint8_t *const end = src + size; src < end;) {
        const size_t block = capacity - done < BLOCK_SIZE ? capacity - done : BLOCK_SIZE;
        uint32_t coded = 0;
        memcpy(&coded, src, 4);
        src += 4;
        table[0] = DECODER_TABLE_LOG * 0x01000001U;
        if (coded == block) {
            memcpy(dst + done, src, block);
        } else if (coded == 1) {
            memset(dst + done, src[0], block);
        } else if (HUF_decompress4X_hufOnly_wksp(table, dst + done, block, src, coded, workspace,
                                                 sizeof workspace, cpu_flags()) != block) {
            return 0;
        }
        src += coded;
        done += block;
    }
    return done;
}
