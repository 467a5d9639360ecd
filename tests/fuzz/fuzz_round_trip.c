/* Any bytes as content, in any format and with any options: they must come back. */
#include <zlib.h>

#include "fuzz/ways.h"
#include "kernels/bytes.h"

/* Repeats the data, with its values moved now and then so that blocks differ. */
static byte_array stretched(const byte_array *data, size_t size)
{
    const byte_array content = bytes_zeroed(size);
    for (size_t i = 0; i < size; i++) {
        content.data[i] = (uint8_t)(data->data[i % data->size] + i / 50000 * data->data[0]);
    }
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

int LLVMFuzzerTestOneInput(const uint8_t *input, size_t size)
{
    fuzz_choices choices;
    byte_array content = split_input(&choices, input, size);
    if (choices.stretch == STRETCH && content.size > 0) {
        const byte_array data = content;
        content = stretched(&data, (size_t)load_le(choices.length, 3) % (3 * TEST_CHUNK));
        free(data.data);
    }

    const job_result file = encode_as_chosen(&choices, &content);
    assert_int_equal(file.status, HUFF_OK);
    if (choices.flush % 2 == 0) {
        const byte_array expected = compress_plainly(&choices, &content);
        assert_bytes_equal(&file.output, &expected);
        free(expected.data);
    }
    const huff_options options = apply_choices(&choices);
    assert_expands_to(&file.output, &content, &options);
    if (options.format == HUFF_FORMAT_HUF) {
        check_crc(&file.output, &content);
        check_range(&choices, &file.output, &content);
    }
    free(file.output.data);
    free(content.data);
    return 0;
}
