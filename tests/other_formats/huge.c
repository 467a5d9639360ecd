/* Inputs at the formats' 32-bit limits. They are made as they are read, and never stored. */
#include <pthread.h>
#include <unistd.h>

#include "common/bytes.h"
#include "samples.h"

/* A pattern, repeated up to `size` bytes. */
typedef struct repetition {
    byte_array pattern;
    uint64_t size;
    uint64_t matched; /* By the sink. */
} repetition;

static ptrdiff_t read_repetition(void *context, void *buffer, size_t size, uint64_t offset)
{
    const repetition *const content = context;
    const size_t start = (size_t)(offset % content->pattern.size);
    size = (size_t)min_u64(min_size(size, content->pattern.size - start),
                           content->size - min_u64(offset, content->size));
    memcpy(buffer, content->pattern.data + start, size);
    return (ptrdiff_t)size;
}

static int match_repetition(void *context, const void *data, size_t size)
{
    repetition *const content = context;
    for (size_t done = 0, length = 0; done < size; done += length, content->matched += length) {
        const size_t start = (size_t)(content->matched % content->pattern.size);
        length = min_size(size - done, content->pattern.size - start);
        if (memcmp((const uint8_t *)data + done, content->pattern.data + start, length) != 0) {
            return -1;
        }
    }
    return 0;
}

static huff_status encode(huff_format format, repetition *content, huff_sink sink)
{
    const huff_options options = options_for(format, 1);
    huff_encoder *encoder = NULL;
    huff_status status = huff_encoder_create(&encoder, &options);
    if (status == HUFF_OK) {
        status = huff_encode_stream(encoder,
                                    &(huff_source){content, NULL, read_repetition, 0, NULL}, &sink);
    }
    huff_encoder_free(encoder);
    return status;
}

static void assert_decodes(huff_format format, huff_source source, repetition *content)
{
    const huff_options options = options_for(format, 1);
    huff_decoder *decoder = NULL;
    assert_int_equal(huff_decoder_create(&decoder, &options), HUFF_OK);
    assert_int_equal(huff_decode_stream(decoder, &source, &(huff_sink){content, match_repetition}),
                     HUFF_OK);
    assert_int_equal(content->matched, content->size);
    huff_decoder_free(decoder);
}

typedef struct piped_job {
    repetition content;
    int ends[2];
    huff_status status;
} piped_job;

static int write_pipe(void *context, const void *data, size_t size)
{
    return write(((piped_job *)context)->ends[1], data, size) == (ssize_t)size ? 0 : -1;
}

static ptrdiff_t read_pipe(void *context, void *buffer, size_t size)
{
    return read(((piped_job *)context)->ends[0], buffer, size);
}

static void *encode_into_pipe(void *context)
{
    piped_job *const job = context;
    job->status = encode(HUFF_FORMAT_GZIP, &job->content, (huff_sink){job, write_pipe});
    close(job->ends[1]);
    return NULL;
}

/* zlib checks the CRC and the wrapped size. Most of the pattern is noise, which it reads fastest.
 */
static void gzip_goes_past_4_gib(void **state)
{
    (void)state;
    static piped_job job;
    job.content = (repetition){make_noise(3000017, 1), ((uint64_t)1 << 32) + 12345, 0};
    memset(job.content.pattern.data, 'a', 30000);
    assert_int_equal(pipe(job.ends), 0);
    pthread_t writer;
    assert_int_equal(pthread_create(&writer, NULL, encode_into_pipe, &job), 0);
    assert_decodes(HUFF_FORMAT_GZIP, (huff_source){&job, read_pipe, NULL, 0, NULL}, &job.content);
    assert_int_equal(pthread_join(writer, NULL), 0);
    assert_int_equal(job.status, HUFF_OK);
    close(job.ends[0]);
    free(job.content.pattern.data);
}

static void algs4_holds_the_largest_java_int_and_no_more(void **state)
{
    (void)state;
    repetition content = {bytes_zeroed(65536), (uint64_t)INT32_MAX + 1, 0};
    byte_array file = {0};
    assert_int_equal(encode(HUFF_FORMAT_ALGS4, &content, sink_into(&file)), HUFF_ERROR_TOO_LARGE);
    assert_int_equal(file.size, 0);
    content.size--;
    assert_int_equal(encode(HUFF_FORMAT_ALGS4, &content, sink_into(&file)), HUFF_OK);
    assert_decodes(HUFF_FORMAT_ALGS4, seekable_source(&(array_reader){&file, SIZE_MAX, 0}),
                   &content);
    free(file.data);
    free(content.pattern.data);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(gzip_goes_past_4_gib),
        cmocka_unit_test(algs4_holds_the_largest_java_int_and_no_more),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
