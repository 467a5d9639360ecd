/* Any bytes as content, in any format and with any options or base: they must come back. */
#include <zlib.h>

#include "common/bytes.h"
#include "fuzz/bases.h"
#include "fuzz/ways.h"

/* Repeats the data, with its values moved now and then so that blocks differ. Frees it. */
static byte_array stretched(byte_array data, size_t size)
{
    if (data.size == 0) {
        return data;
    }
    const byte_array content = bytes_zeroed(size);
    for (size_t i = 0; i < size; i++) {
        content.data[i] = (uint8_t)(data.data[i % data.size] + i / 50000 * data.data[0]);
    }
    free(data.data);
    return content;
}

/* In one call, into no more room than huff.h promises is enough. */
static byte_array compress_plainly(const fuzz_choices *choices, const byte_array *content)
{
    const fuzz_choices plain = plain_choices(choices);
    const huff_options options = apply_choices(&plain);
    const size_t extra = options.format == HUFF_FORMAT_HUF ? 0 : 512;
    byte_array file = bytes_zeroed(huff_compress_bound(content->size) + extra);
    assert_int_equal(
        huff_compress(file.data, file.capacity, &file.size, content->data, content->size, &options),
        HUFF_OK);
    return file;
}

/* The decoder of this build would accept any checksum. */
static void check_crc(const byte_array *file, const byte_array *content)
{
    const huff_source source = seekable_source(&(array_reader){file, SIZE_MAX, 0});
    huff_summary summary;
    assert_int_equal(huff_inspect(&summary, &source, NULL, NULL), HUFF_OK);
    assert_int_equal(summary.crc32, crc32(0, content->data, (uInt)content->size));
}

static void check_file(const fuzz_choices *choices, const byte_array *file,
                       const byte_array *content)
{
    if (choices->flush % 2 == 0) {
        const byte_array expected = compress_plainly(choices, content);
        assert_bytes_equal(file, &expected);
        free(expected.data);
    }
    /* The fixed base's other form must do as well. */
    fuzz_choices reading = *choices;
    reading.base = other_form_of_base(choices->base);
    const huff_options options = apply_choices(&reading);
    assert_expands_to(file, content, &options);
    if (options.format == HUFF_FORMAT_HUF) {
        check_crc(file, content);
        check_range(choices, file, content);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *input, size_t size)
{
    fuzz_choices choices;
    byte_array content = split_input(&choices, input, size);
    byte_array base = split_off_base(&choices, &content);
    const bool base_is_packed = base.size >= 4 && memcmp(base.data, "\x89HUF", 4) == 0;
    if (choices.stretch == STRETCH) {
        const size_t length = (size_t)load_le(choices.length, 3) % (3 * TEST_CHUNK);
        content = stretched(content, length);
        base = base_is_packed ? base : stretched(base, length + choices.offset[0]);
    }
    open_own_base(base);

    const job_result file = encode_as_chosen(&choices, &content);
    if (file.status == HUFF_OK) {
        check_file(&choices, &file.output, &content);
    } else {
        assert_int_equal(file.status, HUFF_ERROR_BASE_UNUSABLE);
        assert_true(base_is_packed);
    }
    free(file.output.data);
    free(content.data);
    close_own_base();
    return 0;
}
