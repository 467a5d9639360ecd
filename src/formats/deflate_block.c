#include "formats/deflate_block.h"

#include "formats/deflate_code.h"

/* A block begins with one bit that marks the final block, then two for its type. */
enum { BLOCK_START_BITS = 3, STORED = 0 << 1, FIXED_CODE = 1 << 1, OWN_CODE = 2 << 1 };

enum { FIXED_END_OF_BLOCK_BITS = 7 }; /* All of them zeros. */

void huff_deflate_store(low_bit_writer *writer, const uint8_t *src, size_t size)
{
    size_t done = 0;
    do {
        const size_t length = min_size(size - done, STORED_MAX_SIZE);
        write_low_bits(writer, STORED, BLOCK_START_BITS);
        finish_low_bits(writer);
        write_low_bits(writer, length | (length ^ 0xFFFF) << 16, 32);
        if (length > 0) {
            memcpy(writer->next, src + done, length);
        }
        writer->next += length;
        done += length;
    } while (done < size);
}

uint8_t *huff_deflate_align(low_bit_writer *writer)
{
    /* An empty block of the fixed code is shorter, but its 10 bits cannot fix an odd count. */
    if (writer->count % 2 == 1) {
        huff_deflate_store(writer, NULL, 0);
    }
    while (writer->count != 0) {
        write_low_bits(writer, FIXED_CODE, BLOCK_START_BITS + FIXED_END_OF_BLOCK_BITS);
    }
    return writer->next;
}

/*
 * Joins `group` codewords for each store, on the bet that they fit, and writes them one by one if
 * not. Each enters at the top and pushes the others down. The lengths that come along in the low
 * bits stay below the top BIT_WRITER_MAX_BITS, and their sum cannot carry out of the lowest byte.
 */
static ALWAYS_INLINE void write_literals(low_bit_writer *writer, const deflate_codeword *codewords,
                                         const uint8_t *src, size_t size, size_t group)
{
    low_bit_writer out = *writer; /* A local copy stays in registers. */
    const uint8_t *const end = src + size;
    const uint8_t *const groups_end = end - size % group;
    for (; src != groups_end; src += group) {
        uint64_t joined = 0;
        uint64_t sum = 0;
#pragma GCC unroll 8
        for (size_t i = 0; i < group; i++) {
            const deflate_codeword codeword = codewords[src[i]];
            joined = joined >> (codeword & 63) | codeword;
            sum += codeword;
        }
        const uint32_t length = (uint8_t)sum;
        if (__builtin_expect(length <= BIT_WRITER_MAX_BITS, 1)) {
            write_low_bits(&out, joined >> (64 - length), length);
            continue;
        }
        for (size_t i = 0; i < group; i++) {
            write_codeword(&out, codewords[src[i]]);
        }
    }
    for (; src != end; src++) {
        write_codeword(&out, codewords[*src]);
    }
    *writer = out;
}

void huff_deflate_block(low_bit_writer *writer, const uint8_t *src, size_t size,
                        const uint32_t counts[BYTE_VALUES])
{
    deflate_code code;
    huff_deflate_code_build(&code, counts);
    if (BLOCK_START_BITS + code.header_bits + code.content_bits >= 8 * deflate_stored_size(size)) {
        huff_deflate_store(writer, src, size);
        return;
    }
    write_low_bits(writer, OWN_CODE, BLOCK_START_BITS);
    huff_deflate_code_write(&code, writer);
    /* Groups average at most 40 bits, or 48 near 8 bits a byte, where lengths vary little. */
    if (code.content_bits <= 5 * size) {
        write_literals(writer, code.literals, src, size, 8);
    } else {
        write_literals(writer, code.literals, src, size, 6);
    }
    write_codeword(writer, code.literals[END_OF_BLOCK]);
}
