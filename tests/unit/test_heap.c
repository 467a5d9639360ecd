/* The library leaves no advice on the program's memory, and repeated calls find theirs warm. */
#include <stdio.h>
#include <sys/resource.h>
#include <unistd.h>

#include "support/content.h"

/* How many of the process's mappings have MADV_HUGEPAGE. */
static size_t advised_mappings(void)
{
    FILE *const maps = fopen("/proc/self/smaps", "r");
    assert_non_null(maps);
    size_t count = 0;
    for (char line[512]; fgets(line, sizeof line, maps) != NULL;) {
        count += strncmp(line, "VmFlags:", 8) == 0 && strstr(line, " hg") != NULL;
    }
    fclose(maps);
    return count;
}

static void huge_page_advice_ends_with_the_context(void **state)
{
    (void)state;
    if (access("/sys/kernel/mm/transparent_hugepage", F_OK) != 0 || advised_mappings() > 0) {
        skip();
    }
    const byte_array content = make_skewed(5 * TEST_CHUNK, 9, 1);
    /* After the first, the allocator serves such blocks from the heap. */
    for (int32_t round = 0; round < 6; round++) {
        const huff_options options = options_with(HUFF_LEVEL_FAST, 1 + round / 2);
        byte_array packed = compressed(&content, &options);
        assert_expands_to(&packed, &content, &options);
        assert_int_equal(advised_mappings(), 0);

        huff_encoder *encoder = NULL;
        assert_int_equal(huff_encoder_create(&encoder, &options), HUFF_OK);
        const huff_source source = sequential_source(&(array_reader){&content, SIZE_MAX, 0});
        const huff_sink sink = sink_into(&packed);
        assert_int_equal(huff_encode_stream(encoder, &source, &sink), HUFF_OK);
        assert_int_equal(advised_mappings(), options.threads);
        huff_encoder_free(encoder);
        assert_int_equal(advised_mappings(), 0);
        free(packed.data);
    }
    free(content.data);
}

static long page_faults(void)
{
    struct rusage usage;
    assert_int_equal(getrusage(RUSAGE_SELF, &usage), 0);
    return usage.ru_minflt;
}

static void repeated_calls_fault_no_pages(void **state)
{
    (void)state;
#if !defined(__GLIBC__)
    skip(); /* Other allocators may give large blocks back at once. */
#endif
    enum { CALLS = 20 };
    const byte_array content = make_skewed(2 * TEST_CHUNK, 9, 2);
    const byte_array packed = bytes_zeroed(huff_compress_bound(content.size));
    for (size_t size = 4096; size <= content.size; size *= 128) {
        long before = 0;
        for (size_t call = 0; call < 3 + CALLS; call++) {
            before = call == 3 ? page_faults() : before;
            size_t written = 0;
            assert_int_equal(
                huff_compress(packed.data, packed.size, &written, content.data, size, NULL),
                HUFF_OK);
            assert_int_equal(
                huff_decompress_range(content.data, packed.data, written, 0, size, NULL), HUFF_OK);
        }
        assert_in_range(page_faults() - before, 0, CALLS - 1);
    }
    free(packed.data);
    free(content.data);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(repeated_calls_fault_no_pages),
                                       cmocka_unit_test(huge_page_advice_ends_with_the_context)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
