#include "formats/gzip.h"

#include <stdlib.h>
#include <zlib.h>

#include "common/bytes.h"
#include "stream/io.h"
#include "stream/read_buffer.h"

enum {
    READ_SIZE = 128 * 1024,
    WRITE_SIZE = 256 * 1024,
    MAGIC_SIZE = 2,
    GZIP_WINDOW_BITS = 16 + MAX_WBITS, /* Adding 16 tells zlib to expect the gzip wrapper. */
    AFTER_FINAL_BLOCK = 64 | 128       /* In data_type: in the final block, and at a block's end. */
};

struct gzip_reader {
    z_stream stream;
    read_buffer input;
    const huff_sink *sink;
    uint8_t storage[READ_SIZE];
    uint8_t output[WRITE_SIZE]; /* Filled up to stream.next_out. */
};

/* zlib allocates through these, so that whoever wraps this library's malloc sees every call. */
static void *allocate(void *context, unsigned count, unsigned size)
{
    (void)context;
    return malloc((size_t)count * size);
}

static void release(void *context, void *memory)
{
    (void)context;
    free(memory);
}

static gzip_reader *create_reader(void)
{
    gzip_reader *const reader = malloc(sizeof *reader);
    if (reader == NULL) {
        return NULL;
    }
    reader->stream = (z_stream){.zalloc = allocate, .zfree = release};
    if (inflateInit2(&reader->stream, GZIP_WINDOW_BITS) != Z_OK) {
        free(reader);
        return NULL;
    }
    return reader;
}

void huff_gzip_reader_free(gzip_reader *reader)
{
    if (reader != NULL) {
        inflateEnd(&reader->stream);
        free(reader);
    }
}

static void empty_output(gzip_reader *reader)
{
    reader->stream.next_out = reader->output;
    reader->stream.avail_out = WRITE_SIZE;
}

static huff_status drain(gzip_reader *reader)
{
    const size_t size = WRITE_SIZE - reader->stream.avail_out;
    empty_output(reader);
    return huff_sink_write(reader->sink, reader->output, size);
}

/* A read may wait on a pipe, so whatever has been expanded goes out first. */
static huff_status fill(gzip_reader *reader, size_t least)
{
    if (unused_bytes(&reader->input) >= least) {
        return HUFF_OK;
    }
    const huff_status status = drain(reader);
    return status == HUFF_OK ? huff_read_buffer_fill(&reader->input, least) : status;
}

/* Runs to the end of a block, of the input or of the output, and returns zlib's result. */
static int inflate_some(gzip_reader *reader)
{
    read_buffer *const input = &reader->input;
    reader->stream.next_in = input->storage + input->start;
    reader->stream.avail_in = (uInt)unused_bytes(input);
    const int result = inflate(&reader->stream, Z_BLOCK);
    input->start = input->end - reader->stream.avail_in;
    return result;
}

static huff_status expand_member(gzip_reader *reader)
{
    /* zlib has one code for all bad data. After the final block, only the CRC and size are left. */
    huff_status bad_data = HUFF_ERROR_DAMAGED;
    inflateReset(&reader->stream);
    for (;;) {
        const int result = inflate_some(reader);
        if (result == Z_STREAM_END) {
            return HUFF_OK;
        }
        if (result != Z_OK && result != Z_BUF_ERROR) {
            return result == Z_MEM_ERROR ? HUFF_ERROR_MEMORY : bad_data;
        }
        if ((reader->stream.data_type & AFTER_FINAL_BLOCK) == AFTER_FINAL_BLOCK) {
            bad_data = HUFF_ERROR_CHECKSUM;
        }
        const bool full = reader->stream.avail_out == 0;
        const huff_status status = full ? drain(reader) : fill(reader, 1);
        if (status != HUFF_OK) {
            return status;
        }
        if (!full && unused_bytes(&reader->input) == 0) {
            return HUFF_ERROR_TRUNCATED;
        }
    }
}

/* True also if the input ends inside the magic number, since that is a cut member. */
static bool at_member(const read_buffer *input)
{
    const uint8_t *const next = input->storage + input->start;
    return unused_bytes(input) >= MAGIC_SIZE
               ? load_le(next, MAGIC_SIZE) == GZIP_MAGIC
               : unused_bytes(input) == 1 && next[0] == (GZIP_MAGIC & 0xFF);
}

static huff_status expand_members(gzip_reader *reader)
{
    huff_status status = fill(reader, MAGIC_SIZE);
    if (status == HUFF_OK && !at_member(&reader->input)) {
        return unused_bytes(&reader->input) == 0 ? HUFF_ERROR_TRUNCATED : HUFF_ERROR_FORMAT;
    }
    while (status == HUFF_OK && at_member(&reader->input)) {
        status = expand_member(reader);
        if (status == HUFF_OK) {
            status = fill(reader, MAGIC_SIZE);
        }
    }
    /* As with gzip, what came before any damage is given out. */
    const huff_status drained = drain(reader);
    if (status == HUFF_OK) {
        status = drained;
    }
    return status == HUFF_OK ? huff_read_buffer_finish(&reader->input) : status;
}

huff_status huff_gzip_expand(gzip_reader **reader, const huff_source *source, const huff_sink *sink)
{
    if (*reader == NULL) {
        *reader = create_reader();
    }
    gzip_reader *const state = *reader;
    if (state == NULL) {
        return HUFF_ERROR_MEMORY;
    }
    state->input =
        (read_buffer){.source = source, .storage = state->storage, .capacity = READ_SIZE};
    state->sink = sink;
    empty_output(state);
    return expand_members(state);
}
