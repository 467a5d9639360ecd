/* A warm context allocates nothing. */
#include <stdatomic.h>
#include <sys/types.h>

#include "support/content.h"

static atomic_size_t allocations;

void *__real_malloc(size_t size);
void *__real_calloc(size_t count, size_t size);
void *__wrap_malloc(size_t size);
void *__wrap_calloc(size_t count, size_t size);

void *__wrap_malloc(size_t size)
{
    allocations++;
    return __real_malloc(size);
}

void *__wrap_calloc(size_t count, size_t size)
{
    allocations++;
    return __real_calloc(count, size);
}

/* glibc gives mmap this name where off_t has 64 bits. */
#if defined(__GLIBC__)
#define __real_mmap __real_mmap64
#define __wrap_mmap __wrap_mmap64
#endif
void *__real_mmap(void *place, size_t size, int protection, int flags, int file, off_t offset);
void *__wrap_mmap(void *place, size_t size, int protection, int flags, int file, off_t offset);

void *__wrap_mmap(void *place, size_t size, int protection, int flags, int file, off_t offset)
{
    allocations++;
    return __real_mmap(place, size, protection, flags, file, offset);
}

static void a_second_job_allocates_nothing(void **state)
{
    (void)state;
    const byte_array content = make_mixture(5 * TEST_CHUNK, 1);
    const byte_array packed = bytes_zeroed(huff_compress_bound(content.size));
    const byte_array restored = bytes_zeroed(content.size);
    const huff_options options = options_with(HUFF_LEVEL_BEST, 3);
    huff_encoder *encoder = NULL;
    huff_decoder *decoder = NULL;
    assert_int_equal(huff_encoder_create(&encoder, &options), HUFF_OK);
    assert_int_equal(huff_decoder_create(&decoder, &options), HUFF_OK);
    for (size_t round = 0; round < 3; round++) {
        allocations = 0;
        huff_buffers buffers = {content.data, content.size, packed.data, packed.size};
        assert_int_equal(huff_encode(encoder, &buffers, HUFF_FINISH), HUFF_OK);
        buffers = (huff_buffers){packed.data, packed.size - buffers.out_size, restored.data,
                                 restored.size};
        assert_int_equal(huff_decode(decoder, &buffers, HUFF_FINISH), HUFF_OK);
        assert_bytes_equal(&restored, &content);
        /* The first job starts two more threads on each side, and one has no memory yet. */
        assert_int_equal(allocations, round == 0 ? 2 : 0);
    }
    huff_encoder_free(encoder);
    huff_decoder_free(decoder);
    free(content.data);
    free(packed.data);
    free(restored.data);
}

static void nor_does_one_through_callbacks(void **state)
{
    (void)state;
    const byte_array content = make_prose(TEST_CHUNK + 1000, 2);
    for (int64_t format = HUFF_FORMAT_HUF; format <= HUFF_FORMAT_ALGS4; format++) {
        huff_options options = options_with(0, 2);
        options.format = format;
        const byte_array packed = compressed(&content, &options);
        const huff_source source = seekable_source(&(array_reader){&packed, SIZE_MAX, 0});
        huff_decoder *decoder = NULL;
        assert_int_equal(huff_decoder_create(&decoder, &options), HUFF_OK);
        for (size_t round = 0; round < 2; round++) {
            allocations = 0;
            assert_int_equal(huff_decode_stream(decoder, &source, NULL), HUFF_OK);
            assert_int_equal(huff_decode_salvage(decoder, &source, NULL, NULL, NULL),
                             format == HUFF_FORMAT_HUF ? HUFF_OK : HUFF_ERROR_UNSUPPORTED);
            assert_int_equal(allocations > 0, round == 0);
        }
        huff_decoder_free(decoder);
        free(packed.data);
    }
    free(content.data);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_second_job_allocates_nothing),
                                       cmocka_unit_test(nor_does_one_through_callbacks)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
