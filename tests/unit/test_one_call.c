/* huff_compress, huff_decompress and their options. */
#include "support/content.h"

#include <stdio.h>
#include <zlib.h>

static void assert_round_trip(byte_array content)
{
    const byte_array packed = compressed(&content, NULL);
    assert_in_range(packed.size, 1, content.size + 32 + content.size / 10000);
    assert_expands_to(&packed, &content, NULL);
    uint64_t size = 0;
    assert_int_equal(huff_content_size(&size, packed.data, packed.size), HUFF_OK);
    assert_int_equal(size, content.size);
    free(packed.data);
    free(content.data);
}

static void sizes_around_every_boundary_come_back(void **state)
{
    (void)state;
    static const size_t BOUNDARIES[] = {3,          128,           200, 1024, 16384, TEST_CHUNK / 2,
                                        TEST_CHUNK, 2 * TEST_CHUNK};
    for (size_t i = 0; i < COUNT_OF(BOUNDARIES); i++) {
        for (size_t size = BOUNDARIES[i] - 3; size <= BOUNDARIES[i] + 3; size++) {
            assert_round_trip(make_prose(size, size));
            assert_round_trip(make_noise(size, size));
            assert_round_trip(make_signal(size, 2, 2, false, size));
            assert_round_trip(bytes_zeroed(size));
        }
    }
    assert_round_trip(make_fibonacci(23, 1));
    assert_round_trip(make_noise(17 * TEST_CHUNK + 1, 1));
}

static void the_bytes_depend_on_neither_cpu_nor_threads(void **state)
{
    (void)state;
    static const char *const CPUS[] = {"portable", "avx2", "avx512", "neon"};
    const byte_array content = make_mixture(7 * TEST_CHUNK + 777, 3);
    for (int32_t level = HUFF_LEVEL_FAST; level <= HUFF_LEVEL_BEST; level += 4) {
        huff_options options = options_with(level, 1);
        const byte_array expected = compressed(&content, &options);
        for (size_t cpu = 0; cpu < COUNT_OF(CPUS); cpu++) {
            setenv("HUFF_CPU", CPUS[cpu], 1);
            assert_true(cpu > 0 || strcmp(huff_cpu_level(), "portable") == 0);
            options.threads = (int32_t)cpu + 2;
            const byte_array packed = compressed(&content, &options);
            assert_bytes_equal(&packed, &expected);
            assert_expands_to(&packed, &content, &options);
            free(packed.data);
        }
        unsetenv("HUFF_CPU");
        free(expected.data);
    }
    free(content.data);
}

static void assert_needs_exactly(const byte_array *content, const huff_options *options)
{
    byte_array packed = bytes_zeroed(huff_compress_bound(content->size) + 512);
    assert_int_equal(huff_compress(packed.data, packed.capacity, &packed.size, content->data,
                                   content->size, options),
                     HUFF_OK);
    for (size_t lack = 0; lack < 2; lack++) {
        const huff_status expected = lack ? HUFF_ERROR_CAPACITY : HUFF_OK;
        size_t written = 1;
        byte_array out = bytes_zeroed(packed.size - lack);
        assert_int_equal(
            huff_compress(out.data, out.size, &written, content->data, content->size, options),
            expected);
        assert_int_equal(written, lack ? 0 : packed.size);
        assert_true(lack || memcmp(out.data, packed.data, written) == 0);
        free(out.data);
        out = bytes_zeroed(content->size - lack);
        assert_int_equal(
            huff_decompress(out.data, out.size, &written, packed.data, packed.size, options),
            expected);
        assert_int_equal(written, lack ? 0 : content->size);
        assert_true(lack || memcmp(out.data, content->data, written) == 0);
        free(out.data);
    }
    free(packed.data);
}

static void an_exact_capacity_is_enough_and_one_less_is_not(void **state)
{
    (void)state;
    const byte_array content = make_mixture(2 * TEST_CHUNK + 5000, 1);
    for (int32_t variant = 0; variant < 6; variant++) {
        huff_options options = options_with(0, 1 + variant % 2);
        options.format = variant / 2;
        assert_needs_exactly(&content, &options);
    }
    free(content.data);
}

static void empty_buffers_may_be_null(void **state)
{
    (void)state;
    uint8_t packed[32];
    size_t size = 0;
    size_t written = 1;
    assert_int_equal(huff_compress(packed, sizeof packed, &size, NULL, 0, NULL), HUFF_OK);
    assert_int_equal(huff_decompress(NULL, 0, &written, packed, size, NULL), HUFF_OK);
    assert_int_equal(written, 0);
    assert_int_equal(huff_decompress(NULL, 0, &written, NULL, 0, NULL), HUFF_ERROR_TRUNCATED);
    assert_int_equal(huff_compress(NULL, 0, &written, NULL, 0, NULL), HUFF_ERROR_CAPACITY);
    assert_int_equal(huff_compress(NULL, 9, &written, "a", 1, NULL), HUFF_ERROR_ARGUMENT);
    assert_int_equal(huff_compress(packed, 32, NULL, "a", 1, NULL), HUFF_ERROR_ARGUMENT);
    assert_int_equal(huff_decompress(packed, 32, &written, NULL, 1, NULL), HUFF_ERROR_ARGUMENT);
    assert_int_equal(huff_compress_bound(SIZE_MAX - 32), 0);
}

static huff_status status_under(const huff_options *options)
{
    uint8_t packed[40];
    size_t written = 0;
    return huff_compress(packed, sizeof packed, &written, "a", 1, options);
}

static void options_are_checked_and_can_grow(void **state)
{
    (void)state;
    static const int32_t BAD[][2] = {{-1, 1}, {10, 1}, {1, -1}};
    for (size_t i = 0; i < COUNT_OF(BAD); i++) {
        const huff_options options = options_with(BAD[i][0], BAD[i][1]);
        assert_int_equal(status_under(&options), HUFF_ERROR_ARGUMENT);
    }
    assert_int_equal(status_under(&(huff_options){0}), HUFF_ERROR_ARGUMENT);
    const huff_options many_threads = options_with(0, INT32_MAX);
    assert_int_equal(status_under(&many_threads), HUFF_OK);

    struct {
        huff_options known;
        uint64_t added;
    } newer = {HUFF_OPTIONS_INIT, 0};
    newer.known.struct_size = sizeof newer;
    assert_int_equal(status_under(&newer.known), HUFF_OK);
    newer.added = 1;
    assert_int_equal(status_under(&newer.known), HUFF_ERROR_ARGUMENT);
}

static void the_two_forms_of_the_version_agree(void **state)
{
    (void)state;
    char dotted[16];
    snprintf(dotted, sizeof dotted, "%d.%d.%d", HUFF_VERSION_NUMBER / 10000,
             HUFF_VERSION_NUMBER / 100 % 100, HUFF_VERSION_NUMBER % 100);
    assert_string_equal(huff_version(), dotted);
}

static void levels_between_act_as_the_nearest(void **state)
{
    (void)state;
    static const int32_t ACTS_AS[] = {5, 1, 1, 1, 5, 5, 5, 5, 9, 9};
    const byte_array content = make_mixture(60000, 1);
    for (int32_t level = 0; level <= 9; level++) {
        const huff_options options[2] = {options_with(level, 1), options_with(ACTS_AS[level], 1)};
        const byte_array packed[2] = {compressed(&content, &options[0]),
                                      compressed(&content, &options[1])};
        assert_bytes_equal(&packed[0], &packed[1]);
        free(packed[0].data);
        free(packed[1].data);
    }
    free(content.data);
}

static void the_checksum_is_zlibs_however_it_is_cut(void **state)
{
    (void)state;
    const byte_array content = make_noise(300000, 1);
    const uint32_t expected = (uint32_t)crc32(0, content.data, (uInt)content.size);
    for (size_t cut = 0; cut <= content.size; cut = 3 * cut + 1) {
        const uint32_t first = huff_checksum(0, content.data, cut);
        assert_int_equal(huff_checksum(first, content.data + cut, content.size - cut), expected);
    }
    assert_int_equal(huff_checksum(expected, NULL, 0), expected);
    free(content.data);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sizes_around_every_boundary_come_back),
        cmocka_unit_test(the_bytes_depend_on_neither_cpu_nor_threads),
        cmocka_unit_test(an_exact_capacity_is_enough_and_one_less_is_not),
        cmocka_unit_test(empty_buffers_may_be_null),
        cmocka_unit_test(options_are_checked_and_can_grow),
        cmocka_unit_test(the_two_forms_of_the_version_agree),
        cmocka_unit_test(levels_between_act_as_the_nearest),
        cmocka_unit_test(the_checksum_is_zlibs_however_it_is_cut),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
