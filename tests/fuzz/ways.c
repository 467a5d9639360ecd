#include "fuzz/ways.h"

#include "common/bytes.h"

typedef enum way { SEEKABLE, SEQUENTIAL, BUFFERS, WAYS } way;

static int write_up_to_limit(void *context, const void *data, size_t size)
{
    byte_array *const output = context;
    const size_t room = OUTPUT_LIMIT - output->size;
    bytes_append(output, data, min_size(size, room));
    return size <= room ? 0 : -1;
}

/* Pieces grow as a job goes on, so that tiny ones do not make a long job slow. */
static size_t piece_size(uint8_t choice, size_t done)
{
    return choice == 0 ? OUTPUT_LIMIT : choice + done / 64;
}

static huff_source chosen_source(array_reader *reader, const fuzz_choices *choices,
                                 const byte_array *input)
{
    *reader = (array_reader){input, piece_size(choices->in_piece, input->size / 16), 0};
    return choices->way % WAYS == SEEKABLE ? seekable_source(reader) : sequential_source(reader);
}

/* One of the two is set. */
typedef struct either_coder {
    huff_encoder *encoder;
    huff_decoder *decoder;
} either_coder;

/* Each call has fresh buffers of exact sizes, so a pointer that is kept or overrun shows. */
static huff_status push_piece(either_coder coder, const fuzz_choices *choices, const uint8_t *piece,
                              size_t size, huff_action action, byte_array *output)
{
    huff_status status = HUFF_AGAIN;
    while (status == HUFF_AGAIN) {
        const byte_array in = exact_copy(piece, size);
        const byte_array out = bytes_zeroed(piece_size(choices->out_piece, output->size));
        huff_buffers buffers = {in.data, in.size, out.data, out.size};
        status = coder.encoder != NULL ? huff_encode(coder.encoder, &buffers, action)
                                       : huff_decode(coder.decoder, &buffers, action);
        assert_true(status != HUFF_OK || buffers.in_size == 0);
        assert_true(status != HUFF_AGAIN || buffers.out_size == 0);
        if (write_up_to_limit(output, out.data, out.size - buffers.out_size) != 0) {
            status = HUFF_ERROR_WRITE;
        }
        piece += size - buffers.in_size;
        size = buffers.in_size;
        free(out.data);
        free(in.data);
    }
    return status;
}

static job_result run_buffers(either_coder coder, const fuzz_choices *choices,
                              const byte_array *input)
{
    job_result result = {HUFF_OK, {0}};
    huff_action action = choices->flush % 2 == 1 ? HUFF_FLUSH : HUFF_CONTINUE;
    for (size_t done = 0; result.status == HUFF_OK && action != HUFF_FINISH;) {
        const size_t wanted = piece_size(choices->in_piece, done);
        const size_t size = min_size(wanted, input->size - done);
        action = size < wanted ? HUFF_FINISH : action;
        result.status =
            push_piece(coder, choices, input->data + done, size, action, &result.output);
        done += size;
    }
    return result;
}

job_result encode_as_chosen(const fuzz_choices *choices, const byte_array *content)
{
    const huff_options options = apply_choices(choices);
    huff_encoder *encoder = NULL;
    /* This reads the base already, and so may find it damaged. */
    job_result result = {huff_encoder_create(&encoder, &options), {0}};
    if (result.status != HUFF_OK) {
        assert_null(encoder);
        return result;
    }
    if (choices->way % WAYS == BUFFERS && options.format != HUFF_FORMAT_ALGS4) {
        result = run_buffers((either_coder){.encoder = encoder}, choices, content);
    } else {
        array_reader reader;
        huff_source source = chosen_source(&reader, choices, content);
        if (options.format == HUFF_FORMAT_ALGS4) {
            source = seekable_source(&reader);
        }
        const huff_sink sink = {&result.output, write_up_to_limit};
        result.status = huff_encode_stream(encoder, &source, &sink);
    }
    huff_encoder_free(encoder);
    return result;
}

static huff_decoder *chosen_decoder(const fuzz_choices *choices)
{
    const huff_options options = apply_choices(choices);
    huff_decoder *decoder = NULL;
    assert_int_equal(huff_decoder_create(&decoder, &options), HUFF_OK);
    return decoder;
}

job_result decode_as_chosen(const fuzz_choices *choices, const byte_array *file)
{
    huff_decoder *const decoder = chosen_decoder(choices);
    job_result result = {HUFF_OK, {0}};
    if (choices->way % WAYS == BUFFERS && choices->format % 3 == HUFF_FORMAT_HUF) {
        result = run_buffers((either_coder){.decoder = decoder}, choices, file);
    } else {
        array_reader reader;
        const huff_source source = chosen_source(&reader, choices, file);
        const huff_sink sink = {&result.output, write_up_to_limit};
        result.status = huff_decode_stream(decoder, &source, &sink);
    }
    huff_decoder_free(decoder);
    if (result.status == HUFF_ERROR_READ_BACK) {
        assert_int_not_equal(choices->way % WAYS, SEEKABLE);
        fuzz_choices seekable = *choices;
        seekable.way = SEEKABLE;
        free(result.output.data);
        return decode_as_chosen(&seekable, file);
    }
    return result;
}

job_result decode_both_ways(const fuzz_choices *choices, const byte_array *file)
{
    const fuzz_choices plain = plain_choices(choices);
    const job_result expected = decode_as_chosen(&plain, file);
    const job_result result = decode_as_chosen(choices, file);
    assert_bytes_equal(&result.output, &expected.output);
    /* At the limit, either of two faults may be met first. */
    if (expected.output.size < OUTPUT_LIMIT) {
        assert_int_equal(result.status, expected.status);
    }
    free(expected.output.data);
    return result;
}

/* It decodes straight into the caller's buffer, and must end as huff_decode_range did. */
static void check_range_in_one_call(const fuzz_choices *choices, const byte_array *file,
                                    uint64_t offset, const byte_array *expected)
{
    const huff_options options = apply_choices(choices);
    const byte_array output = bytes_zeroed(expected->size);
    assert_int_equal(
        huff_decompress_range(output.data, file->data, file->size, offset, output.size, &options),
        HUFF_OK);
    assert_bytes_equal(&output, expected);
    free(output.data);
}

void check_range(const fuzz_choices *choices, const byte_array *file, const byte_array *content)
{
    /* In a sound file, most ranges fit and a few reach just too far. */
    const uint64_t size = content != NULL ? content->size : OUTPUT_LIMIT;
    const uint64_t offset = load_le(choices->offset, 3) % (size + 2);
    const uint64_t rest = size - min_u64(offset, size);
    const uint64_t asked = load_le(choices->length, 3) % (rest + 3);
    const uint64_t length = asked == rest + 2 ? HUFF_TO_END : asked;

    huff_decoder *const decoder = chosen_decoder(choices);
    array_reader reader;
    const huff_source source = chosen_source(&reader, choices, file);
    byte_array output = {0};
    uint64_t reported_size = 0;
    const huff_status status = huff_decode_range(
        decoder, &source, &(huff_sink){&output, write_up_to_limit}, offset, length, &reported_size);
    huff_decoder_free(decoder);

    assert_true(output.size <= length);
    if (status == HUFF_ERROR_READ_BACK) {
        assert_int_not_equal(choices->way % WAYS, SEEKABLE);
    } else if (content == NULL) {
        assert_true(status != HUFF_OK || length == HUFF_TO_END || output.size == length);
    } else if (offset > size || asked == rest + 1) {
        assert_int_equal(status, HUFF_ERROR_RANGE);
        assert_int_equal(reported_size, size);
    } else {
        assert_int_equal(status, HUFF_OK);
        assert_int_equal(output.size, min_u64(length, rest));
        assert_true(output.size == 0 ||
                    memcmp(output.data, content->data + offset, output.size) == 0);
    }
    if (status == HUFF_OK && length != HUFF_TO_END && choices->way % WAYS == SEEKABLE) {
        check_range_in_one_call(choices, file, offset, &output);
    }
    free(output.data);
}
