/* Any bytes as a damaged .huf file: the losses fit the output, and a sound file has none. */
#include "fuzz/ways.h"

typedef struct salvaged {
    huff_status status;
    byte_array output;
    byte_array losses; /* Pairs of uint64_t. */
    uint64_t gap_end;  /* Of the latest loss. */
} salvaged;

static int write_output(void *context, const void *data, size_t size)
{
    salvaged *const result = context;
    if (result->output.size + size > OUTPUT_LIMIT) {
        return -1;
    }
    for (size_t i = 0; i < size && result->output.size + i < result->gap_end; i++) {
        assert_int_equal(((const uint8_t *)data)[i], 0);
    }
    bytes_append(&result->output, data, size);
    return 0;
}

static void note_loss(void *context, uint64_t offset, uint64_t length)
{
    salvaged *const result = context;
    assert_int_equal(offset, result->output.size);
    assert_true(offset >= result->gap_end && length > 0);
    result->gap_end = offset + (length == HUFF_TO_END ? 0 : length);
    bytes_append(&result->losses, (uint64_t[]){offset, length}, 2 * sizeof offset);
}

static salvaged salvage(const fuzz_choices *choices, const byte_array *file)
{
    const huff_options options = apply_choices(choices);
    huff_decoder *decoder = NULL;
    assert_int_equal(huff_decoder_create(&decoder, &options), HUFF_OK);
    array_reader reader = {file, choices->in_piece == 0 ? SIZE_MAX : choices->in_piece, 0};
    huff_source source = seekable_source(&reader);
    /* Chunks that refer back need read_at, so data that may have them always gets it. */
    if (choices->way % 2 == 0 && (file->size == 0 || memchr(file->data, 7, file->size) == NULL)) {
        source = sequential_source(&reader);
    }
    salvaged result = {0};
    result.status = huff_decode_salvage(decoder, &source, &(huff_sink){&result, write_output},
                                        note_loss, &result);
    assert_true(result.status != HUFF_OK || result.gap_end <= result.output.size);
    huff_decoder_free(decoder);
    return result;
}

static void release(const salvaged *result)
{
    free(result->output.data);
    free(result->losses.data);
}

int LLVMFuzzerTestOneInput(const uint8_t *input, size_t size)
{
    fuzz_choices choices;
    const byte_array file = split_input(&choices, input, size);
    choices.format = HUFF_FORMAT_HUF;
    const fuzz_choices plain = plain_choices(&choices);
    const salvaged result = salvage(&choices, &file);
    const salvaged other = salvage(&plain, &file);
    assert_int_equal(result.status, other.status);
    assert_bytes_equal(&result.output, &other.output);
    assert_bytes_equal(&result.losses, &other.losses);

    const job_result decoded = decode_as_chosen(&plain, &file);
    if (decoded.status == HUFF_OK) {
        assert_int_equal(result.status, HUFF_OK);
        assert_int_equal(result.losses.size, 0);
        assert_bytes_equal(&result.output, &decoded.output);
    }
    free(decoded.output.data);
    release(&other);
    release(&result);
    free(file.data);
    return 0;
}
