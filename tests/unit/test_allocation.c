/* The library's memory: a warm context allocates none, and what it held before changes nothing. */
#include <stdatomic.h>
#include <sys/mman.h>
#include <sys/types.h>

#include "support/content.h"

enum { UNFILLED = -1 };

static atomic_size_t allocations;
static atomic_int filling = UNFILLED;

static void *filled(void *bytes, size_t size)
{
    const int byte = filling;
    return byte == UNFILLED || bytes == NULL || bytes == MAP_FAILED ? bytes
                                                                    : memset(bytes, byte, size);
}

void *__real_malloc(size_t size);
void *__real_calloc(size_t count, size_t size);
void *__wrap_malloc(size_t size);
void *__wrap_calloc(size_t count, size_t size);

void *__wrap_malloc(size_t size)
{
    allocations++;
    return filled(__real_malloc(size), size);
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
    return filled(__real_mmap(place, size, protection, flags, file, offset), size);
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

static void assert_same_in_any_memory(const byte_array *content, const huff_options *options)
{
    static const uint8_t fillings[] = {0x00, 0xFF, 0x5A};
    const byte_array expected = compressed(content, options);
    for (size_t i = 0; i < COUNT_OF(fillings); i++) {
        filling = fillings[i];
        const byte_array packed = compressed(content, options);
        assert_bytes_equal(&packed, &expected);
        assert_expands_to(&packed, content, options);
        filling = UNFILLED;
        free(packed.data);
    }
    free(expected.data);
}

/*
 * Kernels read whole vectors, and so past what has been written. Under a sanitizer, zeros also show
 * up a division by a field that was never set.
 */
static void old_bytes_in_memory_change_nothing(void **state)
{
    (void)state;
    const byte_array contents[] = {make_prose(40001, 3), make_weights(30003, 2, false, 4),
                                   make_signal(50005, 3, 2, false, 5), make_skewed(301, 3, 6),
                                   make_mixture(TEST_CHUNK + 777, 7)};
    static const int32_t levels[] = {HUFF_LEVEL_FAST, HUFF_LEVEL_DEFAULT, HUFF_LEVEL_BEST};
    for (size_t i = 0; i < COUNT_OF(contents); i++) {
        const byte_array *const content = &contents[i];
        huff_base *base = NULL;
        assert_int_equal(huff_base_from_memory(&base, content->data + 8, content->size / 2),
                         HUFF_OK);
        for (size_t level = 0; level < COUNT_OF(levels); level++) {
            huff_options options = options_with(levels[level], 2);
            assert_same_in_any_memory(content, &options);
            options.base = base;
            assert_same_in_any_memory(content, &options);
        }
        huff_base_free(base);
        free(content->data);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_second_job_allocates_nothing),
                                       cmocka_unit_test(nor_does_one_through_callbacks),
                                       cmocka_unit_test(old_bytes_in_memory_change_nothing)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
