#include "formats/algs4.h"

#include <stdlib.h>

#include "block/by_symbol.h"
#include "code/outline.h"
#include "stream/io.h"
#include "stream/read_buffer.h"

enum {
    READ_SIZE = 16 * 1024,
    WRITE_SIZE = 32 * 1024,
    MAX_HEADER_SIZE = HUFF_TRIE_MAX_BYTES + ALGS4_COUNT_BITS / 8
};

struct algs4_reader {
    read_buffer input;
    bit_reader bits; /* Over the input's unused bytes. */
    huff_trie trie;
    size_t count; /* Of the symbols still to come. */
    uint8_t storage[READ_SIZE];
    uint8_t output[WRITE_SIZE];
};

/* Drops the bytes that the bit reader has finished, and asks for `more` beyond those it has. */
static huff_status refill(algs4_reader *reader, size_t more)
{
    read_buffer *const input = &reader->input;
    input->start += reader->bits.position / 8;
    const size_t kept = unused_bytes(input);
    const huff_status status = huff_read_buffer_fill(input, kept + more);
    reader->bits =
        (bit_reader){input->storage + input->start, unused_bytes(input), reader->bits.position % 8};
    return status == HUFF_OK && unused_bytes(input) == kept ? HUFF_ERROR_TRUNCATED : status;
}

static bool repeats_a_symbol(const trie_outline *outline)
{
    bool seen[BYTE_VALUES] = {false};
    for (uint32_t leaf = 0; leaf < outline->leaves; leaf++) {
        if (seen[outline->symbol[leaf]]) {
            return true;
        }
        seen[outline->symbol[leaf]] = true;
    }
    return false;
}

static huff_status read_header(algs4_reader *reader)
{
    trie_outline outline;
    huff_status status = refill(reader, MAX_HEADER_SIZE);
    if (status == HUFF_OK) {
        status = huff_outline_read(&outline, &reader->bits);
    }
    /* With no magic number, a sound trie is the only sign that this is an algs4 file. */
    if (status == HUFF_ERROR_DAMAGED || (status == HUFF_OK && repeats_a_symbol(&outline))) {
        return HUFF_ERROR_FORMAT;
    }
    if (status != HUFF_OK) {
        return status;
    }
    if (bits_left(&reader->bits) < ALGS4_COUNT_BITS) {
        return HUFF_ERROR_TRUNCATED;
    }
    huff_outline_to_trie(&outline, &reader->trie);
    reader->count = (size_t)read_bits(&reader->bits, ALGS4_COUNT_BITS);
    return reader->count > ALGS4_MAX_SIZE ? HUFF_ERROR_DAMAGED : HUFF_OK;
}

static huff_status read_codewords(algs4_reader *reader, const huff_sink *sink)
{
    huff_status status = HUFF_OK;
    while (reader->count > 0 && status == HUFF_OK) {
        const size_t wanted = min_size(reader->count, sizeof reader->output);
        const size_t found =
            huff_by_symbol_read(&reader->trie, &reader->bits, reader->output, wanted);
        reader->count -= found;
        status = huff_sink_write(sink, reader->output, found);
        if (status == HUFF_OK && found < wanted) {
            status = refill(reader, 1);
        }
    }
    return status;
}

static huff_status read_end(algs4_reader *reader)
{
    const uint32_t fill = (uint32_t)(bits_left(&reader->bits) % 8);
    if (fill > 0 && read_bits(&reader->bits, fill) != 0) {
        return HUFF_ERROR_DAMAGED;
    }
    reader->input.start += reader->bits.position / 8;
    reader->bits = (bit_reader){NULL, 0, 0};
    return huff_read_buffer_finish(&reader->input);
}

static huff_status expand(algs4_reader *reader, const huff_sink *sink)
{
    huff_status status = read_header(reader);
    /*
     * A lone leaf has no code bits, so its end is checked first. Otherwise any file that begins
     * with a set bit could pour out 2 GiB before it was refused.
     */
    if (status == HUFF_OK && reader->trie.leaves == 1) {
        status = read_end(reader);
        return status == HUFF_OK ? read_codewords(reader, sink) : status;
    }
    if (status == HUFF_OK) {
        status = read_codewords(reader, sink);
    }
    return status == HUFF_OK ? read_end(reader) : status;
}

huff_status huff_algs4_expand(algs4_reader **reader, const huff_source *source,
                              const huff_sink *sink)
{
    if (*reader == NULL) {
        *reader = malloc(sizeof **reader);
    }
    algs4_reader *const state = *reader;
    if (state == NULL) {
        return HUFF_ERROR_MEMORY;
    }
    state->input =
        (read_buffer){.source = source, .storage = state->storage, .capacity = READ_SIZE};
    state->bits = (bit_reader){NULL, 0, 0};
    return expand(state, sink);
}
