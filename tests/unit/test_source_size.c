/* A source's wrong size changes no result. */
#include "support/content.h"

/* Like a file system, it fails a read that is absurdly far past the end. */
static ptrdiff_t read_near(void *context, void *buffer, size_t size, uint64_t offset)
{
    const huff_source *const inner = context;
    assert_true(offset <= INT64_MAX && size <= INT64_MAX - offset);
    return offset >> 31 > 0 || offset == INT32_MAX
               ? -1
               : inner->read_at(inner->context, buffer, size, offset);
}

enum { WRONG_SIZES = 14 };

static huff_source with_wrong_size(huff_source *inner, size_t which)
{
    const uint64_t size = inner->size;
    const uint64_t sizes[WRONG_SIZES] = {0,
                                         1,
                                         size / 2,
                                         size - 1,
                                         size + 1,
                                         size + 3 * TEST_CHUNK,
                                         INT32_MAX,
                                         (uint64_t)1 << 32,
                                         (uint64_t)1 << 62,
                                         INT64_MAX - 1,
                                         INT64_MAX,
                                         (uint64_t)INT64_MAX + 1,
                                         UINT64_MAX - 1,
                                         UINT64_MAX};
    return (huff_source){inner, NULL, read_near, sizes[which], NULL};
}

static void assert_output(byte_array *output, const byte_array *expected)
{
    assert_bytes_equal(output, expected);
    output->size = 0;
}

static void whole_jobs_in_each_format(void **state)
{
    (void)state;
    const byte_array content = make_skewed(TEST_CHUNK + 1000, 3, 1);
    byte_array output = {0};
    const huff_sink sink = sink_into(&output);
    for (int64_t format = HUFF_FORMAT_HUF; format <= HUFF_FORMAT_ALGS4; format++) {
        huff_options options = options_with(HUFF_LEVEL_FAST, 3);
        options.format = format;
        const byte_array packed = compressed(&content, &options);
        huff_source plain = seekable_source(&(array_reader){&content, SIZE_MAX, 0});
        huff_source coded = seekable_source(&(array_reader){&packed, SIZE_MAX, 0});
        huff_encoder *encoder = NULL;
        huff_decoder *decoder = NULL;
        assert_int_equal(huff_encoder_create(&encoder, &options), HUFF_OK);
        assert_int_equal(huff_decoder_create(&decoder, &options), HUFF_OK);
        for (size_t i = 0; i < WRONG_SIZES; i++) {
            huff_source source = with_wrong_size(&plain, i);
            assert_int_equal(huff_encode_stream(encoder, &source, &sink), HUFF_OK);
            assert_output(&output, &packed);
            source = with_wrong_size(&coded, i);
            assert_int_equal(huff_decode_stream(decoder, &source, &sink), HUFF_OK);
            assert_output(&output, &content);
        }
        huff_encoder_free(encoder);
        huff_decoder_free(decoder);
        free(packed.data);
    }
    free(output.data);
    free(content.data);
}

static void ranges_summaries_and_salvage(void **state)
{
    (void)state;
    const byte_array content = make_prose(40000, 2);
    const byte_array packed = compressed_in_pieces(&content, 1000);
    const byte_array part = {content.data + 33333, 2000, 0};
    huff_source coded = seekable_source(&(array_reader){&packed, SIZE_MAX, 0});
    byte_array output = {0};
    const huff_sink sink = sink_into(&output);
    huff_decoder *decoder = NULL;
    assert_int_equal(huff_decoder_create(&decoder, NULL), HUFF_OK);
    for (size_t i = 0; i < WRONG_SIZES; i++) {
        const huff_source source = with_wrong_size(&coded, i);
        assert_int_equal(huff_decode_range(decoder, &source, &sink, 33333, part.size, NULL),
                         HUFF_OK);
        assert_output(&output, &part);
        uint8_t bytes[2000];
        assert_int_equal(huff_decode_range_into(decoder, &source, bytes, 33333, sizeof bytes),
                         HUFF_OK);
        assert_memory_equal(bytes, part.data, sizeof bytes);
        uint64_t size = 0;
        assert_int_equal(huff_decode_range(decoder, &source, &sink, 39999, 2, &size),
                         HUFF_ERROR_RANGE);
        assert_int_equal(size, content.size);
        huff_summary summary;
        assert_int_equal(huff_inspect(&summary, &source, NULL, NULL), HUFF_OK);
        assert_int_equal(summary.compressed_size, packed.size);
        assert_int_equal(huff_decode_salvage(decoder, &source, &sink, NULL, NULL), HUFF_OK);
        assert_output(&output, &content);
    }
    huff_decoder_free(decoder);
    free(output.data);
    free(packed.data);
    free(content.data);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(whole_jobs_in_each_format),
                                       cmocka_unit_test(ranges_summaries_and_salvage)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
