#include "frame/checksum.h"

#include "huff.h"
#include "kernels/kernels.h"

enum { MOST_AT_ONCE = 1 << 30 }; /* The kernels take less than 2^32 bytes. */

uint32_t huff_checksum(uint32_t crc, const void *data, size_t size)
{
    const kernel_table *const kernels = huff_kernels_best();
    const uint8_t *next = data;
    while (size > 0) {
        const size_t count = size < MOST_AT_ONCE ? size : MOST_AT_ONCE;
        crc = huff_crc32_join(crc, kernels->crc32(next, count), count);
        next += count;
        size -= count;
    }
    return crc;
}
