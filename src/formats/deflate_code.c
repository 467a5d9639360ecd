#include "formats/deflate_code.h"

#include "formats/deflate_limit.h"

enum { MAX_LITERAL_LENGTH = 15, MAX_HEADER_LENGTH = 7, HEADER_LENGTH_BITS = 3 };

/* The header begins with the sizes of the three alphabets, each less the least that is allowed. */
enum { ALPHABET_SIZES_BITS = 5 + 5 + 4, LEAST_LITERALS = 257, LEAST_HEADER_SYMBOLS = 4 };

enum { REPEAT_LAST = 16, FEW_ZEROS = 17, MANY_ZEROS = 18 };

static const struct {
    uint8_t shortest_run;
    uint8_t extra_bits;
} header_symbols[HEADER_SYMBOLS] = {
    [REPEAT_LAST] = {3, 2}, [FEW_ZEROS] = {3, 3}, [MANY_ZEROS] = {11, 7}};

/* The header's own lengths are sent in this order, and zeros at the end are left off. */
static const uint8_t sending_order[HEADER_SYMBOLS] = {16, 17, 18, 0, 8,  7, 9,  6, 10, 5,
                                                      11, 4,  12, 3, 13, 2, 14, 1, 15};

static uint32_t reverse_16_bits(uint32_t bits)
{
    bits = (bits & 0x5555) << 1 | (bits >> 1 & 0x5555);
    bits = (bits & 0x3333) << 2 | (bits >> 2 & 0x3333);
    bits = (bits & 0x0F0F) << 4 | (bits >> 4 & 0x0F0F);
    return (bits & 0x00FF) << 8 | bits >> 8;
}

/* Canonical: codewords count up in order of length, then of symbol. Returns their total cost. */
static size_t assign_codewords(deflate_codeword *codewords, const uint8_t *lengths,
                               const uint32_t *weights, size_t symbols)
{
    uint32_t of_length[MAX_LITERAL_LENGTH + 1] = {0};
    for (size_t symbol = 0; symbol < symbols; symbol++) {
        of_length[lengths[symbol]]++;
    }
    uint32_t next[MAX_LITERAL_LENGTH + 1] = {0};
    for (size_t length = 1; length < MAX_LITERAL_LENGTH; length++) {
        next[length + 1] = (next[length] + of_length[length]) << 1;
    }
    size_t bits = 0;
    for (size_t symbol = 0; symbol < symbols; symbol++) {
        const uint32_t length = lengths[symbol];
        const uint32_t from_top = length > 0 ? next[length]++ << (16 - length) : 0;
        codewords[symbol] = (uint64_t)reverse_16_bits(from_top) << 48 << (16 - length) | length;
        bits += (size_t)weights[symbol] * length;
    }
    return bits;
}

/* Covers as much of a run as tokens of one kind can, and returns what is left. */
static size_t add_run_tokens(deflate_code *code, uint8_t symbol, size_t run)
{
    const size_t shortest = header_symbols[symbol].shortest_run;
    const size_t longest = shortest + ((size_t)1 << header_symbols[symbol].extra_bits) - 1;
    while (run >= shortest) {
        const size_t taken = min_size(run, longest);
        code->tokens[code->token_count++] = (header_token){symbol, (uint8_t)(taken - shortest)};
        run -= taken;
    }
    return run;
}

static void add_tokens(deflate_code *code, uint8_t length, size_t run)
{
    const header_token single = {length, 0};
    if (length == 0) {
        run = add_run_tokens(code, FEW_ZEROS, add_run_tokens(code, MANY_ZEROS, run));
    } else {
        code->tokens[code->token_count++] = single;
        run = add_run_tokens(code, REPEAT_LAST, run - 1);
    }
    for (; run > 0; run--) {
        code->tokens[code->token_count++] = single;
    }
}

static void list_tokens(deflate_code *code, const uint8_t lengths[LITERAL_SYMBOLS])
{
    code->token_count = 0;
    for (size_t start = 0, end = 1; start < LITERAL_SYMBOLS; start = end++) {
        while (end < LITERAL_SYMBOLS && lengths[end] == lengths[start]) {
            end++;
        }
        add_tokens(code, lengths[start], end - start);
    }
    add_tokens(code, 1, DISTANCE_SYMBOLS);
}

/* The tokens have two symbols at least: the distances' length is 1, and not every literal's is. */
static void build_header_code(deflate_code *code)
{
    uint32_t weights[HEADER_SYMBOLS] = {0};
    size_t bits = ALPHABET_SIZES_BITS;
    for (size_t i = 0; i < code->token_count; i++) {
        weights[code->tokens[i].symbol]++;
        bits += header_symbols[code->tokens[i].symbol].extra_bits;
    }
    uint8_t lengths[HEADER_SYMBOLS];
    huff_deflate_lengths(lengths, weights, HEADER_SYMBOLS, MAX_HEADER_LENGTH);
    bits += assign_codewords(code->header_codewords, lengths, weights, HEADER_SYMBOLS);

    size_t sent = HEADER_SYMBOLS;
    while (sent > LEAST_HEADER_SYMBOLS && lengths[sending_order[sent - 1]] == 0) {
        sent--;
    }
    code->header_symbols_sent = sent;
    code->header_bits = bits + sent * HEADER_LENGTH_BITS;
}

void huff_deflate_code_build(deflate_code *code, const uint32_t counts[BYTE_VALUES])
{
    uint32_t weights[LITERAL_SYMBOLS];
    memcpy(weights, counts, BYTE_VALUES * sizeof *counts);
    weights[END_OF_BLOCK] = 1;
    uint8_t lengths[LITERAL_SYMBOLS];
    huff_deflate_lengths(lengths, weights, LITERAL_SYMBOLS, MAX_LITERAL_LENGTH);
    code->content_bits = assign_codewords(code->literals, lengths, weights, LITERAL_SYMBOLS);
    list_tokens(code, lengths);
    build_header_code(code);
}

void huff_deflate_code_write(const deflate_code *code, low_bit_writer *writer)
{
    low_bit_writer out = *writer;
    write_low_bits(&out, LITERAL_SYMBOLS - LEAST_LITERALS, 5);
    write_low_bits(&out, DISTANCE_SYMBOLS - 1, 5);
    write_low_bits(&out, code->header_symbols_sent - LEAST_HEADER_SYMBOLS, 4);
    for (size_t i = 0; i < code->header_symbols_sent; i++) {
        const uint8_t length = (uint8_t)code->header_codewords[sending_order[i]];
        write_low_bits(&out, length, HEADER_LENGTH_BITS);
    }
    for (size_t i = 0; i < code->token_count; i++) {
        const header_token token = code->tokens[i];
        write_codeword(&out, code->header_codewords[token.symbol]);
        write_low_bits(&out, token.extra, header_symbols[token.symbol].extra_bits);
    }
    *writer = out;
}
