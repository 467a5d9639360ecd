#include "formats/algs4.h"

#include "block/by_symbol.h"
#include "code/outline.h"
#include "stream/io.h"

enum {
    READ_SIZE = 16 * 1024,
    WRITE_SIZE = 16 * 1024, /* The output is drained once it holds this much... */
    BATCH = 512,            /* ...which is checked after this many symbols. */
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
    byte_codebook codebook;
    bit_writer bits;
    piece input;
    uint8_t output[OUTPUT_CAPACITY];
} algs4_writer;

/* The piece is shorter than `size` only at the end of the source. */
static huff_status read_piece(algs4_writer *writer, uint64_t offset, size_t size)
{
    piece *const input = &writer->input;
    const huff_status status =
        huff_source_read(writer->source, offset, input->bytes, size, size, &input->size);
    writer->kernels->count(input->counts, input->bytes, input->size);
    return status;
}

/* The source's size is only a hint, so one byte past the limit is read to confirm it. */
static huff_status refuse_early_if_too_large(algs4_writer *writer)
{
    if (writer->source->size <= ALGS4_MAX_SIZE) {
        return HUFF_OK;
    }
    const huff_status status = read_piece(writer, ALGS4_MAX_SIZE, 1);
    return writer->input.size > 0 ? HUFF_ERROR_TOO_LARGE : status;
}

static huff_status count_input(algs4_writer *writer)
{
    do {
        const huff_status status = read_piece(writer, writer->size, READ_SIZE);
        if (status != HUFF_OK) {
            return status;
        }
        writer->size += writer->input.size;
        if (writer->size > ALGS4_MAX_SIZE) {
            return HUFF_ERROR_TOO_LARGE;
        }
        for (size_t byte = 0; byte < BYTE_VALUES; byte++) {
            writer->counts[byte] += writer->input.counts[byte];
        }
    } while (writer->input.size == READ_SIZE);
    return HUFF_OK;
}

/* Weights that add up to less than 2^31 make a trie at most 44 deep, which a codebook can hold. */
static void write_header(algs4_writer *writer)
{
    static const uint64_t lone_leaf[BYTE_VALUES] = {1};
    huff_trie trie;
    huff_trie_build(&trie, writer->size > 0 ? writer->counts : lone_leaf, BYTE_VALUES, NULL, NULL);
    huff_codebook_from_trie(&writer->codebook, &trie);

    trie_outline outline;
    huff_outline_from_trie(&outline, &trie);
    writer->bits = (bit_writer){writer->output, 0, 0};
    huff_outline_write(&outline, &writer->bits);
    write_bits(&writer->bits, writer->size, ALGS4_COUNT_BITS);
}

static huff_status drain(algs4_writer *writer)
{
    const size_t size = (size_t)(writer->bits.next - writer->output);
    writer->bits.next = writer->output;
    return huff_sink_write(writer->sink, writer->output, size);
}

/* False if the piece has more of some byte than the first pass left to come. */
static bool count_down(algs4_writer *writer)
{
    for (size_t byte = 0; byte < BYTE_VALUES; byte++) {
        if (writer->input.counts[byte] > writer->counts[byte]) {
            return false;
        }
        writer->counts[byte] -= writer->input.counts[byte];
    }
    return true;
}

static huff_status code_piece(algs4_writer *writer, uint64_t offset)
{
    const size_t size = (size_t)min_u64(READ_SIZE, writer->size - offset);
    huff_status status = read_piece(writer, offset, size);
    if (status == HUFF_OK && (writer->input.size < size || !count_down(writer))) {
        return HUFF_ERROR_INPUT_CHANGED;
    }
    for (size_t done = 0; done < size && status == HUFF_OK; done += BATCH) {
        huff_by_symbol_write(&writer->codebook, &writer->bits, writer->input.bytes + done,
                             min_size(BATCH, size - done));
        if (writer->bits.next - writer->output >= WRITE_SIZE) {
            status = drain(writer);
        }
    }
    return status;
}

static huff_status code_input(algs4_writer *writer)
{
    write_header(writer);
    for (uint64_t offset = 0; offset < writer->size; offset += READ_SIZE) {
        const huff_status status = code_piece(writer, offset);
        if (status != HUFF_OK) {
            return status;
        }
    }
    finish_bits(&writer->bits);
    return drain(writer);
}

huff_status huff_algs4_compress(const kernel_table *kernels, const huff_source *source,
                                const huff_sink *sink)
{
    if (source->read_at == NULL) {
        return HUFF_ERROR_UNSUPPORTED;
    }
    algs4_writer writer = {.kernels = kernels, .source = source, .sink = sink};
    huff_status status = refuse_early_if_too_large(&writer);
    if (status == HUFF_OK) {
        status = count_input(&writer);
    }
    return status == HUFF_OK ? code_input(&writer) : status;
}
