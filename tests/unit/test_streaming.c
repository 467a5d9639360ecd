/* Contexts, fed through buffers and through callbacks. */
#include "common/bytes.h"
#include "support/content.h"

typedef struct contexts {
    huff_encoder *encoder;
    huff_decoder *decoder;
} contexts;

static contexts open_contexts(int32_t threads)
{
    const huff_options options = options_with(0, threads);
    contexts both;
    assert_int_equal(huff_encoder_create(&both.encoder, &options), HUFF_OK);
    assert_int_equal(huff_decoder_create(&both.decoder, &options), HUFF_OK);
    return both;
}

static void close_contexts(contexts both)
{
    huff_encoder_free(both.encoder);
    huff_decoder_free(both.decoder);
}

/* Every call gets fresh buffers of random sizes, so a pointer that is kept would be seen. */
static void assert_pumps(contexts both, bool encodes, const byte_array *input,
                         const byte_array *expected, size_t most_in, size_t most_out)
{
    uint64_t seed = most_in + most_out;
    byte_array output = {0};
    huff_status status = HUFF_OK;
    size_t offered = 0;
    for (size_t done = 0, finished = 0; !finished;) {
        if (status == HUFF_OK) {
            offered = min_size(input->size - done, 1 + random_below(&seed, most_in));
        }
        const huff_action action = done + offered == input->size ? HUFF_FINISH : HUFF_CONTINUE;
        const byte_array in = bytes_zeroed(offered);
        const byte_array out = bytes_zeroed(1 + random_below(&seed, most_out));
        memcpy(in.data, input->data + done, offered);
        huff_buffers buffers = {in.data, in.size, out.data, out.size};
        status = encodes ? huff_encode(both.encoder, &buffers, action)
                         : huff_decode(both.decoder, &buffers, action);
        assert_true(status == HUFF_OK ? buffers.in_size == 0
                                      : status == HUFF_AGAIN && buffers.out_size == 0);
        bytes_append(&output, out.data, out.size - buffers.out_size);
        done += offered - buffers.in_size;
        offered = buffers.in_size;
        finished = status == HUFF_OK && action == HUFF_FINISH;
        free(in.data);
        free(out.data);
    }
    assert_bytes_equal(&output, expected);
    free(output.data);
}

static void buffers_of_any_size_give_the_same_bytes(void **state)
{
    (void)state;
    static const size_t CASES[][3] = {{0, 1, 1},
                                      {9000, 1, 1},
                                      {TEST_CHUNK, 5000, 70},
                                      {600000, 70, 5000},
                                      {1500000, 900000, 29999},
                                      {1500000, 900000, 900000}};
    for (int32_t threads = 1; threads <= 3; threads += 2) {
        const contexts both = open_contexts(threads);
        for (size_t i = 0; i < COUNT_OF(CASES); i++) {
            const byte_array content = make_mixture(CASES[i][0], i);
            const byte_array packed = compressed(&content, NULL);
            assert_pumps(both, true, &content, &packed, CASES[i][1], CASES[i][2]);
            assert_pumps(both, false, &packed, &content, CASES[i][1], CASES[i][2]);
            free(content.data);
            free(packed.data);
        }
        close_contexts(both);
    }
}

static void indexed_joined_and_padded_frames_arrive_byte_by_byte(void **state)
{
    (void)state;
    byte_array content = make_prose(5000, 1);
    const byte_array frame = compressed_in_pieces(&content, 7);
    byte_array packed = {0};
    bytes_append(&packed, frame.data, frame.size);
    bytes_append(&packed, frame.data, frame.size);
    bytes_append(&packed, "\0\0\0", 3);
    const byte_array copy = make_prose(5000, 1);
    bytes_append(&content, copy.data, copy.size);
    const contexts both = open_contexts(1);
    assert_pumps(both, false, &packed, &content, 1, 1);
    assert_pumps(both, false, &packed, &content, 300, 300);
    close_contexts(both);
    free(content.data);
    free(copy.data);
    free(frame.data);
    free(packed.data);
}

static void a_flush_lets_the_other_side_catch_up(void **state)
{
    (void)state;
    const contexts both = open_contexts(1);
    for (size_t size = 0; size < 3000; size += 599) {
        const byte_array message = make_prose(size, size);
        uint8_t wire[4000];
        uint8_t received[3000];
        huff_buffers sending = {message.data, size, wire, sizeof wire};
        assert_int_equal(huff_encode(both.encoder, &sending, HUFF_FLUSH), HUFF_OK);
        huff_buffers receiving = {wire, sizeof wire - sending.out_size, received, size};
        assert_int_equal(huff_decode(both.decoder, &receiving, HUFF_CONTINUE), HUFF_OK);
        assert_int_equal(receiving.out_size, 0);
        assert_memory_equal(received, message.data, size);
        free(message.data);
    }
    huff_buffers nothing = {0};
    assert_int_equal(huff_decode(both.decoder, &nothing, HUFF_FINISH), HUFF_ERROR_TRUNCATED);
    close_contexts(both);
}

static void an_error_stays_until_a_reset(void **state)
{
    (void)state;
    const contexts both = open_contexts(2);
    const byte_array content = make_prose(3 * TEST_CHUNK, 1);
    const byte_array packed = compressed(&content, NULL);
    const byte_array out = bytes_zeroed(content.size);
    packed.data[packed.size / 2] ^= 1;
    huff_buffers buffers = {packed.data, packed.size, out.data, out.size};
    const huff_status error = huff_decode(both.decoder, &buffers, HUFF_FINISH);
    assert_true(error == HUFF_ERROR_CHECKSUM || error == HUFF_ERROR_DAMAGED);
    assert_int_equal(out.size - buffers.out_size, TEST_CHUNK);
    assert_int_equal(huff_decode(both.decoder, &buffers, HUFF_CONTINUE), error);
    packed.data[packed.size / 2] ^= 1;
    huff_decoder_reset(both.decoder);
    assert_pumps(both, false, &packed, &content, 100000, 100000);

    buffers = (huff_buffers){content.data, 10, out.data, 1};
    assert_int_equal(huff_encode(both.encoder, &buffers, HUFF_FINISH), HUFF_AGAIN);
    assert_int_equal(huff_encode(both.encoder, &buffers, HUFF_CONTINUE), HUFF_ERROR_ARGUMENT);
    huff_encoder_reset(both.encoder);
    assert_pumps(both, true, &content, &packed, 100000, 100000);
    close_contexts(both);
    free(content.data);
    free(packed.data);
    free(out.data);
}

static void assert_streams(contexts both, bool encodes, const huff_source *source,
                           const byte_array *expected)
{
    byte_array output = {0};
    const huff_sink sink = sink_into(&output);
    assert_int_equal(encodes ? huff_encode_stream(both.encoder, source, &sink)
                             : huff_decode_stream(both.decoder, source, &sink),
                     HUFF_OK);
    assert_bytes_equal(&output, expected);
    free(output.data);
}

static void callbacks_give_the_same_bytes_whatever_size_is_claimed(void **state)
{
    (void)state;
    for (size_t variant = 0; variant < 4; variant++) {
        const contexts both = open_contexts(variant % 2 ? 4 : 1);
        const byte_array content = make_mixture(4 * TEST_CHUNK + variant / 2 * 1234, variant);
        const byte_array packed = compressed(&content, NULL);
        for (size_t encodes = 0; encodes < 2; encodes++) {
            const byte_array *const expected = encodes ? &packed : &content;
            array_reader reader = {encodes ? &content : &packed, variant ? 4097 : SIZE_MAX, 0};
            huff_source source = sequential_source(&reader);
            assert_streams(both, encodes, &source, expected);
            source = seekable_source(&reader);
            const uint64_t claims[] = {source.size, 0, source.size / 2, source.size * 3};
            for (size_t i = 0; i < COUNT_OF(claims); i++) {
                source.size = claims[i];
                assert_streams(both, encodes, &source, expected);
            }
        }
        close_contexts(both);
        free(content.data);
        free(packed.data);
    }
}

static ptrdiff_t fail_in_third_chunk(void *context, void *buffer, size_t size, uint64_t offset)
{
    (void)context;
    memset(buffer, 'a', size);
    return offset / TEST_CHUNK == 2 ? -1 : (ptrdiff_t)size;
}

static int refuse(void *context, const void *data, size_t size)
{
    (void)data;
    (void)size;
    ++*(size_t *)context;
    return -1;
}

static void a_failed_callback_ends_the_job_with_no_end_mark(void **state)
{
    (void)state;
    const contexts both = open_contexts(3);
    const huff_source source = {NULL, NULL, fail_in_third_chunk, 9 * TEST_CHUNK, NULL};
    byte_array output = {0};
    const huff_sink sink = sink_into(&output);
    assert_int_equal(huff_encode_stream(both.encoder, &source, &sink), HUFF_ERROR_READ);
    array_reader reader = {&output, SIZE_MAX, 0};
    const huff_source cut = seekable_source(&reader);
    assert_int_equal(huff_decode_stream(both.decoder, &cut, NULL), HUFF_ERROR_TRUNCATED);

    size_t writes = 0;
    assert_int_equal(huff_decode_stream(both.decoder, &cut, &(huff_sink){&writes, refuse}),
                     HUFF_ERROR_WRITE);
    assert_int_equal(writes, 1);
    close_contexts(both);
    free(output.data);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(buffers_of_any_size_give_the_same_bytes),
        cmocka_unit_test(indexed_joined_and_padded_frames_arrive_byte_by_byte),
        cmocka_unit_test(a_flush_lets_the_other_side_catch_up),
        cmocka_unit_test(an_error_stays_until_a_reset),
        cmocka_unit_test(callbacks_give_the_same_bytes_whatever_size_is_claimed),
        cmocka_unit_test(a_failed_callback_ends_the_job_with_no_end_mark),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
