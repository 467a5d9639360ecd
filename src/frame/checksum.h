/* The CRC-32 of gzip and PNG. */
#ifndef HUFF_FRAME_CHECKSUM_H
#define HUFF_FRAME_CHECKSUM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* `size` is below 2^32. */
uint32_t huff_crc32(const uint8_t *data, size_t size);

/* The CRC of two runs of bytes together. */
uint32_t huff_crc32_join(uint32_t first, uint32_t second, uint64_t second_size);

/* A fuzzer cannot forge checksums, so its builds accept any, and it gets to the code beyond. */
static inline bool checksum_holds(uint32_t found, uint32_t expected)
{
#if defined(FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION)
    (void)found;
    (void)expected;
    return true;
#else
    return found == expected;
#endif
}

#endif
