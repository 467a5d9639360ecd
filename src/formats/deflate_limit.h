/* The cheapest prefix code whose codewords are no longer than a limit. */
#ifndef HUFF_FORMATS_DEFLATE_LIMIT_H
#define HUFF_FORMATS_DEFLATE_LIMIT_H

#include <stddef.h>
#include <stdint.h>

enum { LIMIT_MAX_SYMBOLS = 257, LIMIT_MAX_LENGTH = 15 };

/*
 * Sets the codeword length of each symbol, or 0 if its weight is 0. From 2 to 2^limit symbols must
 * have a weight. The code is complete, and is Huffman's own whenever that fits.
 */
void huff_deflate_lengths(uint8_t *lengths, const uint32_t *weights, size_t symbols,
                          uint32_t limit);

#endif
