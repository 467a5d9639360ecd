#include "frame/checksum.h"

#include <zlib.h>
#if defined(HUFF_HAVE_ISAL)
#include <isa-l/crc.h>
#endif

#include "huff.h"

const char *huff_crc_library(void)
{
#if defined(HUFF_HAVE_ISAL)
    return "ISA-L";
#else
    return "zlib";
#endif
}

uint32_t huff_crc32(const uint8_t *data, size_t size)
{
#if defined(HUFF_HAVE_ISAL)
    return crc32_gzip_refl(0, data, size);
#else
    return (uint32_t)crc32(0, data, (uInt)size);
#endif
}

uint32_t huff_crc32_join(uint32_t first, uint32_t second, uint64_t second_size)
{
    return first == 0 ? second : (uint32_t)crc32_combine(first, second, (z_off_t)second_size);
}
