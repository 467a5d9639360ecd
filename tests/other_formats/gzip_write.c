/* What huff writes as gzip, judged by zlib. */
#include <zlib.h>

#include "formats/gzip.h"
#include "samples.h"

enum { WRAPPER_SIZE = GZIP_HEADER_SIZE + GZIP_TRAILER_SIZE };

/* zlib must use all of the file, give the content, and return `result`. */
static void assert_inflates(const byte_array *file, int result, const byte_array *content)
{
    byte_array output = bytes_zeroed(content->size + 1);
    z_stream stream = {.next_in = file->data,
                       .avail_in = (uInt)file->size,
                       .next_out = output.data,
                       .avail_out = (uInt)output.size};
    assert_int_equal(inflateInit2(&stream, 16 + MAX_WBITS), Z_OK);
    assert_int_equal(inflate(&stream, Z_SYNC_FLUSH), result);
    assert_int_equal(stream.avail_in, 0);
    output.size = stream.total_out;
    assert_bytes_equal(&output, content);
    inflateEnd(&stream);
    free(output.data);
}

static void check_with_zlib(const byte_array *content, void *context)
{
    (void)context;
    const byte_array file = compressed_as(HUFF_FORMAT_GZIP, 1, content);
    assert_inflates(&file, Z_STREAM_END, content);
    free(file.data);
}

static void zlib_accepts_every_edge_case(void **state)
{
    (void)state;
    visit_edge_cases(check_with_zlib, NULL);
}

static void zlib_accepts_the_corpus(void **state)
{
    (void)state;
    if (visit_corpus(check_with_zlib, NULL) == 0) {
        skip_for_want_of("the shared files");
    }
}

/* These end at every bit of a byte, and have runs of every length in their list of lengths. */
static void zlib_accepts_every_alphabet(void **state)
{
    (void)state;
    for (uint32_t symbols = 1; symbols <= 256; symbols++) {
        const byte_array content = make_skewed(3000 + symbols, symbols, symbols);
        check_with_zlib(&content, NULL);
        for (size_t i = 0; i < content.size; i++) {
            content.data[i] = (uint8_t)(i % symbols);
        }
        check_with_zlib(&content, NULL);
        free(content.data);
    }
}

/* The blocks' counts wait in the output's buffer, where stored noise comes closest to them. */
static void zlib_accepts_a_short_last_block(void **state)
{
    (void)state;
    for (size_t tail = 1; tail < 1400; tail += 31) {
        const byte_array content = make_noise(3 * 8192 + tail, tail);
        for (size_t i = content.size - tail; i < content.size; i++) {
            content.data[i] %= 3;
        }
        check_with_zlib(&content, NULL);
        free(content.data);
    }
}

static void empty_input_gives_these_exact_bytes(void **state)
{
    (void)state;
    const uint8_t expected[] = {
        0x1F, 0x8B, 8, 0,            /* The magic number, deflate, and no optional fields. */
        0,    0,    0, 0, 0, 3,      /* No time, no flags, Unix. */
        3,    0,                     /* An empty final block. */
        0,    0,    0, 0, 0, 0, 0, 0 /* The CRC and the size. */
    };
    const byte_array file = compressed_as(HUFF_FORMAT_GZIP, 1, &(byte_array){0});
    assert_int_equal(file.size, sizeof expected);
    assert_memory_equal(file.data, expected, sizeof expected);
    free(file.data);
}

static size_t gzip_size(const byte_array *content)
{
    const byte_array file = compressed_as(HUFF_FORMAT_GZIP, 1, content);
    free(file.data);
    return file.size;
}

static void noise_is_stored(void **state)
{
    (void)state;
    const byte_array content = make_noise(3 * 65535, 1);
    assert_int_equal(gzip_size(&content), WRAPPER_SIZE + 3 * (5 + 65535));
    free(content.data);
}

static void each_stretch_gets_its_own_block(void **state)
{
    (void)state;
    const size_t third = 32768;
    const byte_array content = make_noise(3 * third, 1);
    memset(content.data, 'a', third);
    memset(content.data + 2 * third, 'b', third);
    const size_t least = WRAPPER_SIZE + third + 2 * third / 8;
    assert_in_range(gzip_size(&content), least, least + 50);
    free(content.data);
}

static void join_samples(const byte_array *content, void *context)
{
    bytes_append(context, content->data, content->size);
}

static void threads_and_sources_give_the_same_bytes(void **state)
{
    (void)state;
    byte_array content = {0};
    visit_edge_cases(join_samples, &content);
    const byte_array expected = compressed_as(HUFF_FORMAT_GZIP, 1, &content);
    assert_inflates(&expected, Z_STREAM_END, &content);
    for (int32_t threads = 2; threads <= 5; threads++) {
        const huff_options options = options_for(HUFF_FORMAT_GZIP, threads);
        huff_encoder *encoder = NULL;
        assert_int_equal(huff_encoder_create(&encoder, &options), HUFF_OK);
        array_reader reader = {&content, 50001, 0};
        const huff_source source =
            threads % 2 == 0 ? seekable_source(&reader) : sequential_source(&reader);
        byte_array file = {0};
        const huff_sink sink = sink_into(&file);
        assert_int_equal(huff_encode_stream(encoder, &source, &sink), HUFF_OK);
        assert_bytes_equal(&file, &expected);
        huff_encoder_free(encoder);
        free(file.data);
    }
    free(expected.data);
    free(content.data);
}

/* The buffers have no more than the promised margin, so a sanitizer sees any byte beyond it. */
static void compare_levels(const byte_array *content, void *context)
{
    const size_t size = content->size < GZIP_MAX_CHUNK ? content->size : GZIP_MAX_CHUNK;
    if (size == 0) {
        return;
    }
    byte_array chunks[2];
    const kernel_table *const levels[2] = {huff_kernels_named("portable"), context};
    for (size_t i = 0; i < 2; i++) {
        chunks[i] = bytes_zeroed(size + GZIP_CHUNK_MARGIN);
        chunks[i].size = huff_gzip_chunk(levels[i], chunks[i].data, content->data, size);
    }
    assert_bytes_equal(&chunks[1], &chunks[0]);
    assert_true(chunks[0].size <= size + GZIP_CHUNK_GROWTH);
    free(chunks[0].data);
    free(chunks[1].data);
}

static void chunks_keep_their_bounds_at_any_cpu_level(void **state)
{
    (void)state;
    kernel_table best = *huff_kernels_best();
    visit_edge_cases(compare_levels, &best);
}

static void a_flush_gives_out_everything_so_far(void **state)
{
    (void)state;
    const huff_options options = options_for(HUFF_FORMAT_GZIP, 1);
    huff_encoder *encoder = NULL;
    assert_int_equal(huff_encoder_create(&encoder, &options), HUFF_OK);
    byte_array content = make_skewed(20000, 20, 1);
    byte_array file = bytes_zeroed(30000);
    huff_buffers buffers = {content.data, 0, file.data, file.capacity};
    for (size_t piece = 1; piece <= 100; piece++) {
        buffers.in_size = 3 * piece;
        assert_int_equal(huff_encode(encoder, &buffers, piece < 100 ? HUFF_FLUSH : HUFF_FINISH),
                         HUFF_OK);
        content.size = (size_t)(buffers.in - content.data);
        file.size = file.capacity - buffers.out_size;
        assert_inflates(&file, piece < 100 ? Z_OK : Z_STREAM_END, &content);
    }
    huff_encoder_free(encoder);
    free(file.data);
    free(content.data);
}

static void failed_reads_and_writes_are_reported(void **state)
{
    (void)state;
    const byte_array content = make_skewed(2 * GZIP_MAX_CHUNK + 1, 100, 1);
    assert_reports_failures(HUFF_FORMAT_GZIP, true, &content);
    free(content.data);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(zlib_accepts_every_edge_case),
        cmocka_unit_test(zlib_accepts_the_corpus),
        cmocka_unit_test(zlib_accepts_every_alphabet),
        cmocka_unit_test(zlib_accepts_a_short_last_block),
        cmocka_unit_test(empty_input_gives_these_exact_bytes),
        cmocka_unit_test(noise_is_stored),
        cmocka_unit_test(each_stretch_gets_its_own_block),
        cmocka_unit_test(threads_and_sources_give_the_same_bytes),
        cmocka_unit_test(chunks_keep_their_bounds_at_any_cpu_level),
        cmocka_unit_test(a_flush_gives_out_everything_so_far),
        cmocka_unit_test(failed_reads_and_writes_are_reported),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
