/* CRC-32 with ARM's own instructions, which a few early 64-bit CPUs lack. */
#include <arm_acle.h>
#if defined(__linux__)
#include <sys/auxv.h>
#endif

#include "kernels/levels.h"

static bool has_instructions(void)
{
#if defined(__linux__)
    return (getauxval(AT_HWCAP) & HWCAP_CRC32) != 0;
#elif defined(__APPLE__)
    return true;
#else
    return false;
#endif
}

uint32_t huff_neon_crc32(const uint8_t *src, size_t size)
{
    if (!has_instructions()) {
        return huff_portable_crc32(src, size);
    }
    uint32_t crc = UINT32_MAX;
    size_t done = 0;
#pragma GCC unroll 8
    for (; done + 8 <= size; done += 8) {
        crc = __crc32d(crc, load_le(src + done, 8));
    }
    for (; done < size; done++) {
        crc = __crc32b(crc, src[done]);
    }
    return ~crc;
}
