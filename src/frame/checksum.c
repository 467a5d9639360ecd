#include "frame/checksum.h"

#include <zlib.h>

#include "huff.h"

uint32_t huff_crc32(const uint8_t *data, size_t size)
{
    return (uint32_t)crc32(0, data, (uInt)size);
}

uint32_t huff_crc32_join(uint32_t first, uint32_t second, uint64_t second_size)
{
    return first == 0 ? second : (uint32_t)crc32_combine(first, second, (z_off_t)second_size);
}
