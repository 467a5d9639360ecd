#include "frame/checksum.h"

#include <string.h>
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

typedef uint32_t word_vector __attribute__((vector_size(16)));

uint32_t huff_weighted_sum(const uint8_t *data, size_t size)
{
    /* As in Fletcher's checksum, the sum of a lane's running sums weighs each row by its place. */
    enum { VECTORS = 4, LANES = 4 * VECTORS, ROW_SIZE = 4 * LANES };
    word_vector sums[VECTORS] = {{0}};
    word_vector totals[VECTORS] = {{0}};
    const size_t rows = __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? size / ROW_SIZE : 0;
    for (size_t row = 0; row < rows; row++) {
#pragma GCC unroll 4
        for (size_t i = 0; i < VECTORS; i++) {
            word_vector words;
            memcpy(&words, data + row * ROW_SIZE + i * sizeof words, sizeof words);
            sums[i] += words;
            totals[i] += sums[i];
        }
    }
    uint32_t sum = 0;
    for (uint32_t lane = 0; lane < LANES; lane++) {
        const uint32_t words = sums[lane / 4][lane % 4];
        sum += (2 * lane + 1) * words +
               2 * LANES * ((uint32_t)rows * words - totals[lane / 4][lane % 4]);
    }
    for (size_t i = rows * ROW_SIZE; i < size; i++) {
        sum += (uint32_t)(i / 4 * 2 + 1) * ((uint32_t)data[i] << i % 4 * 8);
    }
    return sum;
}
