#include "formats/algs4.h"

#include "block/by_symbol.h"
#include "code/outline.h"
#include "formats/stack.h"
#include "stream/io.h"

enum {
    READ_SIZE = 8 * 1024,
    WRITE_SIZE = 8 * 1024, /* The output is drained once it holds this much... */
    BATCH = 512,           /* ...which is checked after this many symbols. */
    OUTPUT_CAPACITY = WRITE_SIZE + BATCH * BIT_WRITER_MAX_BITS / 8 + BIT_WRITER_MARGIN
};

/* A stretch of the input, and how often each byte occurs in it. */
typedef struct piece {
    size_t size;
    uint32_t counts[BYTE_VALUES];
    uint8_t bytes[READ_SIZE];
} piece;

typedef struct algs4_writer {
    const kernel_table *kernels;
    const huff_source *source;
    const huff_sink *sink;
    uint64_t size;
    uint64_t counts[BYTE_VALUES]; /* The first pass counts up, and the second back down. */
    trie_outline outline;
    byte_codebook codebook;
} algs4_writer;

typedef struct second_pass {
    piece input;
    bit_writer bits;
    uint8_t output[OUTPUT_CAPACITY];
} second_pass;

/* The piece is shorter than `size` only at the end of the source. */
static huff_status read_piece(const algs4_writer *writer, piece *input, uint64_t offset,
                              size_t size)
{
    const huff_status status =
        huff_source_read(writer->source, offset, input->bytes, size, size, &input->size);
    writer->kernels->count(input->counts, input->bytes, input->size);
    return status;
}

/* The source's size is only a hint, so one byte past the limit is read to confirm it. */
static bool is_too_large(const algs4_writer *writer, piece *input)
{
    return writer->source->size > ALGS4_MAX_SIZE &&
           read_piece(writer, input, ALGS4_MAX_SIZE, 1) == HUFF_OK && input->size > 0;
}

static OWN_FRAME huff_status count_input(algs4_writer *writer)
{
    piece input;
    if (is_too_large(writer, &input)) {
        return HUFF_ERROR_TOO_LARGE;
    }
    do {
        const huff_status status = read_piece(writer, &input, writer->size, READ_SIZE);
        if (status != HUFF_OK) {
            return status;
        }
        writer->size += input.size;
        if (writer->size > ALGS4_MAX_SIZE) {
            return HUFF_ERROR_TOO_LARGE;
        }
        for (size_t byte = 0; byte < BYTE_VALUES; byte++) {
            writer->counts[byte] += input.counts[byte];
        }
    } while (input.size == READ_SIZE);
    return HUFF_OK;
}

/* Weights that add up to less than 2^31 make a trie at most 44 deep, which a codebook can hold. */
static OWN_FRAME void build_code(algs4_writer *writer)
{
    static const uint64_t lone_leaf[BYTE_VALUES] = {1};
    huff_trie trie;
    huff_trie_build(&trie, writer->size > 0 ? writer->counts : lone_leaf, BYTE_VALUES, NULL, NULL);
    huff_codebook_from_trie(&writer->codebook, &trie);
    huff_outline_from_trie(&writer->outline, &trie);
}

static huff_status drain(const algs4_writer *writer, second_pass *pass)
{
    const size_t size = (size_t)(pass->bits.next - pass->output);
    pass->bits.next = pass->output;
    return huff_sink_write(writer->sink, pass->output, size);
}

/* False if the piece has more of some byte than the first pass left to come. */
static bool count_down(algs4_writer *writer, const piece *input)
{
    for (size_t byte = 0; byte < BYTE_VALUES; byte++) {
        if (input->counts[byte] > writer->counts[byte]) {
            return false;
        }
        writer->counts[byte] -= input->counts[byte];
    }
    return true;
}

static huff_status code_piece(algs4_writer *writer, second_pass *pass, uint64_t offset)
{
    const size_t size = (size_t)min_u64(READ_SIZE, writer->size - offset);
    huff_status status = read_piece(writer, &pass->input, offset, size);
    if (status == HUFF_OK && (pass->input.size < size || !count_down(writer, &pass->input))) {
        return HUFF_ERROR_INPUT_CHANGED;
    }
    for (size_t done = 0; done < size && status == HUFF_OK; done += BATCH) {
        huff_by_symbol_write(&writer->codebook, &pass->bits, pass->input.bytes + done,
                             min_size(BATCH, size - done));
        if (pass->bits.next - pass->output >= WRITE_SIZE) {
            status = drain(writer, pass);
        }
    }
    return status;
}

static OWN_FRAME huff_status code_input(algs4_writer *writer)
{
    second_pass pass;
    pass.bits = (bit_writer){pass.output, 0, 0};
    huff_outline_write(&writer->outline, &pass.bits);
    write_bits(&pass.bits, writer->size, ALGS4_COUNT_BITS);
    for (uint64_t offset = 0; offset < writer->size; offset += READ_SIZE) {
        const huff_status status = code_piece(writer, &pass, offset);
        if (status != HUFF_OK) {
            return status;
        }
    }
    finish_bits(&pass.bits);
    return drain(writer, &pass);
}

huff_status huff_algs4_compress(const kernel_table *kernels, const huff_source *source,
                                const huff_sink *sink)
{
    if (source->read_at == NULL) {
        return HUFF_ERROR_UNSUPPORTED;
    }
    algs4_writer writer = {.kernels = kernels, .source = source, .sink = sink};
    const huff_status status = count_input(&writer);
    if (status != HUFF_OK) {
        return status;
    }
    build_code(&writer);
    return code_input(&writer);
}
