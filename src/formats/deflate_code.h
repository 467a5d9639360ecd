/* A deflate block's own code, and the header that describes it (RFC 1951, 3.2.2 and 3.2.7). */
#ifndef HUFF_FORMATS_DEFLATE_CODE_H
#define HUFF_FORMATS_DEFLATE_CODE_H

#include "code/bits.h"
#include "code/trie.h"

enum {
    END_OF_BLOCK = BYTE_VALUES,
    LITERAL_SYMBOLS = BYTE_VALUES + 1,
    /* No distance is ever used, but some decoders insist on a complete code for them. */
    DISTANCE_SYMBOLS = 2,
    HEADER_SYMBOLS = 19
};

/* The length is in the lowest byte. The bits are at the very top, the first to be sent lowest. */
typedef uint64_t deflate_codeword;

static inline void write_codeword(low_bit_writer *writer, deflate_codeword codeword)
{
    const uint32_t length = (uint8_t)codeword;
    write_low_bits(writer, codeword >> (64 - length), length);
}

/* The header lists codeword lengths. Symbols up to 15 are one length, and the rest are runs. */
typedef struct header_token {
    uint8_t symbol;
    uint8_t extra; /* How far a run exceeds the shortest of its kind. */
} header_token;

typedef struct deflate_code {
    size_t header_bits;
    size_t content_bits; /* With the end of the block. */
    deflate_codeword literals[LITERAL_SYMBOLS];
    deflate_codeword header_codewords[HEADER_SYMBOLS];
    size_t header_symbols_sent;
    size_t token_count;
    header_token tokens[LITERAL_SYMBOLS + DISTANCE_SYMBOLS];
} deflate_code;

/* The cheapest code that deflate allows for these bytes, of which there is at least one. */
void huff_deflate_code_build(deflate_code *code, const uint32_t counts[BYTE_VALUES]);

void huff_deflate_code_write(const deflate_code *code, low_bit_writer *writer);

#endif
